// gpsim's HD44780, as a 16x2 behind a PCF8574 with the common wiring. It answers with the codes of
// its cells, row by row. emulator.rs has the rest of the protocol.

#include <iostream>
#include <sstream>
#include <string>

// The library exports this class, but comes with no header for it.
class HD44780 {
public:
    HD44780();
    void setDC(bool is_data);
    void setRW(bool is_read);
    void setE(bool is_high);
    void driveDataBus(unsigned levels);
    unsigned char getDDRam(unsigned row, unsigned column);

private:
    // Far more than its real members take.
    alignas(16) [[maybe_unused]] char room[65536];
};

static void set_port(HD44780 &lcd, unsigned port) {
    lcd.setDC(port & 0x01);
    lcd.setRW(port & 0x02);
    lcd.driveDataBus(port & 0xf0);
    lcd.setE(port & 0x04);
}

static void answer(HD44780 &lcd) {
    std::cout << "holds:" << std::hex;
    for (unsigned cell = 0; cell < 32; cell++) std::cout << ' ' << unsigned(lcd.getDDRam(cell / 16, cell % 16));
    std::cout << std::endl;
}

int main() {
    static HD44780 lcd;
    for (std::string line; std::getline(std::cin, line);) {
        if (line.empty()) answer(lcd);
        std::istringstream bytes(line);
        for (unsigned port; bytes >> std::hex >> port;) set_port(lcd, port);
    }
}
