/* Preloaded into lcdfs, this makes plain files pass for devices, so that its real links run and no
 * simulator does. Any file is a framebuffer of 480x320 at 32 bits, or an SPI bus, and /dev/null is
 * also /dev/gpiochip99. */

#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { WIDTH = 480, HEIGHT = 320 };
static const char CHIP[] = "/dev/gpiochip99";

char *realpath(const char *path, char *resolved) {
    char *(*next)(const char *, char *) = dlsym(RTLD_NEXT, "realpath");
    return !resolved && !strcmp(path, CHIP) ? strdup(CHIP) : next(path, resolved);
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = flags & O_CREAT ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return syscall(SYS_openat, AT_FDCWD, strcmp(path, CHIP) ? path : "/dev/null", flags, mode);
}

/* The kernel is asked first, so each call costs a system call. */
int ioctl(int fd, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    int result = syscall(SYS_ioctl, fd, request, argument);
    if (result >= 0 || errno != ENOTTY) return result;
    switch (request) {
    case FBIOGET_VSCREENINFO:
        *(struct fb_var_screeninfo *)argument = (struct fb_var_screeninfo){
            .xres = WIDTH, .yres = HEIGHT, .xres_virtual = WIDTH, .yres_virtual = HEIGHT,
            .bits_per_pixel = 32, .red = {0, 8}, .green = {8, 8}, .blue = {16, 8}};
        return 0;
    case FBIOGET_FSCREENINFO:
        *(struct fb_fix_screeninfo *)argument = (struct fb_fix_screeninfo){
            .visual = FB_VISUAL_TRUECOLOR, .line_length = 4 * WIDTH, .smem_len = 4 * WIDTH * HEIGHT};
        return 0;
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument = (struct gpiochip_info){.lines = 32};
        return 0;
    case GPIO_V2_GET_LINE_IOCTL:
        ((struct gpio_v2_line_request *)argument)->fd = dup(fd);
        return 0;
    case GPIO_V2_GET_LINEINFO_IOCTL:
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        return 0;
    default:
        return _IOC_TYPE(request) == SPI_IOC_MAGIC ? 0 : -1;
    }
}
