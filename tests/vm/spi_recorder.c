// An SPI controller for the guest, with /dev/spidev0.0 and /dev/spidev0.1 on it. It records each
// transfer in /sys/kernel/debug/spi-record: a struct heading, and then the bytes.

#include <linux/debugfs.h>
#include <linux/gpio/driver.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>
#include <linux/vmalloc.h>

#define ROOM (64 << 20)

struct heading {
	u32 length, hertz, mode, chip_select;
	// A bit for each of the first 32 lines of the header's GPIO chip.
	u32 levels;
};

static struct debugfs_blob_wrapper record;

static int is_header(struct gpio_chip *chip, void *unused)
{
	return !strcmp(chip->label, "pinctrl-rp1");
}

static int transfer(struct spi_controller *controller, struct spi_device *device, struct spi_transfer *sent)
{
	struct heading heading = { sent->len, sent->speed_hz, device->mode, device->chip_select, 0 };
	struct gpio_chip *chip = gpiochip_find(NULL, is_header);
	unsigned int line;

	if (!sent->tx_buf || record.size + sizeof(heading) + sent->len > ROOM)
		return -EIO;
	for (line = 0; chip && line < 32; line++)
		heading.levels |= (u32)chip->get(chip, line) << line;
	memcpy(record.data + record.size, &heading, sizeof(heading));
	memcpy(record.data + record.size + sizeof(heading), sent->tx_buf, sent->len);
	smp_store_release(&record.size, record.size + sizeof(heading) + sent->len);
	return 0;
}

static int __init start(void)
{
	// This is one of the names that spidev binds to.
	struct spi_board_info board = { .modalias = "dh2228fv", .max_speed_hz = 125000000 };
	struct platform_device *parent = platform_device_register_simple("spi-recorder", -1, NULL, 0);
	struct spi_controller *controller = IS_ERR(parent) ? NULL : spi_alloc_master(&parent->dev, 0);
	int error;

	record.data = vmalloc(ROOM);
	if (!controller || !record.data)
		return -ENOMEM;
	controller->bus_num = 0;
	controller->num_chipselect = 2;
	controller->mode_bits = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH | SPI_NO_CS;
	controller->transfer_one = transfer;
	error = spi_register_controller(controller);
	if (error)
		return error;
	debugfs_create_blob("spi-record", 0400, NULL, &record);
	for (; board.chip_select < controller->num_chipselect; board.chip_select++)
		spi_new_device(controller, &board);
	return 0;
}

module_init(start);
MODULE_LICENSE("Dual MIT/GPL");
