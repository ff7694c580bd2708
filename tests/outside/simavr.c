/* simavr's SSD1306, on I2C at 0x3c. It answers with whether the panel is on, its contrast, and its
 * memory by page and column. emulator.rs has the rest of the protocol. */

#include <stdio.h>
#include <stdlib.h>

#include <sim_avr.h>

#include <avr_twi.h>
#include <parts/ssd1306_virt.h>

enum { WRITE_ADDRESS = 0x3c << 1 };

static ssd1306_t oled;

static void put(int condition, int byte) {
    avr_raise_irq(oled.irq + IRQ_SSD1306_TWI_OUT, avr_twi_irq_msg(condition, WRITE_ADDRESS, byte));
}

static void write_transaction(char *hex) {
    put(TWI_COND_START, 0);
    for (char *end;; hex = end) {
        long byte = strtol(hex, &end, 16);
        if (end == hex) break;
        put(TWI_COND_WRITE, byte);
    }
    put(TWI_COND_STOP, 0);
}

static void answer(void) {
    printf("holds: %x %x", ssd1306_get_flag(&oled, SSD1306_FLAG_DISPLAY_ON), oled.contrast_register);
    for (int page = 0; page < SSD1306_VIRT_PAGES; page++)
        for (int column = 0; column < SSD1306_VIRT_COLUMNS; column++) printf(" %x", oled.vram[page][column]);
    putchar('\n');
    fflush(stdout);
}

int main(void) {
    /* The part needs a processor to belong to. It never runs. */
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    ssd1306_init(avr, &oled, 128, 64);

    char *line = NULL;
    size_t room = 0;
    while (getline(&line, &room, stdin) > 0) {
        if (*line == '\n') answer();
        else write_transaction(line);
    }
    return 0;
}
