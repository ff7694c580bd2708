/* Says hello, and shows each key. Build it with: cc -o hello hello.c */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(void) {
    const char *lcd = getenv("LCDFS_DIR");
    FILE *keys, *text;
    if (chdir(lcd ? lcd : "/mnt/lcd") || !(keys = fopen("keys", "r")) || !(text = fopen("text", "w"))) {
        perror("the display's directory");
        return 1;
    }
    char key[64] = "none yet\n";
    do {
        /* A form feed starts a new frame. */
        fprintf(text, "\fHello from C\nKey: %s", key);
        fflush(text);
    } while (fgets(key, sizeof key, keys));
}
