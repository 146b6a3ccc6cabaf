// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A virtual single-board computer: SPI and I2C controllers and GPIO chips that sit under the
 * kernel's own spidev, i2c-dev and gpiochip drivers, and report every pin event as a line of text
 * on /dev/vboard. What is written there answers their reads. README.md has the format.
 */
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/kfifo.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/sched/signal.h>
#include <linux/spi/spi.h>
#include <linux/uaccess.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define spi_get_chipselect(spi, index) ((spi)->chip_select)
#endif

#define HEADER_LINES 28
#define EXTRA_LINES 4
#define LINE_COUNT (HEADER_LINES + EXTRA_LINES)
#define CHIP_SELECTS 4
#define EVENTS_MAX 0x400000
#define REPLY_MAX 0x10000
#define REPLY_TIMEOUT (60 * HZ)

/* Events and replies */

static DECLARE_KFIFO(events, char, EVENTS_MAX);
static DECLARE_KFIFO(replies, u8, REPLY_MAX);
static DEFINE_MUTEX(event_lock);
static DECLARE_WAIT_QUEUE_HEAD(changed);
static struct platform_device *board;
static unsigned long levels, outputs; /* of the GPIO pins */

/* Reports an event that ends with the bytes `tx`, then waits for `rx_len` bytes in reply. */
static __printf(5, 6) int exchange(const u8 *tx, size_t tx_len, u8 *rx, size_t rx_len,
				   const char *format, ...)
{
	char text[96];
	va_list args;
	int n, error = 0;

	mutex_lock(&event_lock);
	wait_event(changed, kfifo_avail(&events) > sizeof(text) + 2 * tx_len + 1);
	n = scnprintf(text, sizeof(text), "%llu ", ktime_get_ns() / 1000);
	va_start(args, format);
	n += vscnprintf(text + n, sizeof(text) - n, format, args);
	va_end(args);
	kfifo_in(&events, text, n);
	for (size_t i = 0; i < tx_len; i++) {
		hex_byte_pack(text, tx[i]);
		kfifo_in(&events, text, 2);
	}
	kfifo_put(&events, '\n');
	wake_up_all(&changed);
	if (rx_len && (!wait_event_timeout(changed, kfifo_len(&replies) >= rx_len, REPLY_TIMEOUT) ||
		       kfifo_out(&replies, rx, rx_len) != rx_len))
		error = -ETIMEDOUT;
	mutex_unlock(&event_lock);
	return error;
}

#define report(...) exchange(NULL, 0, NULL, 0, __VA_ARGS__)

static ssize_t events_read(struct file *file, char __user *to, size_t len, loff_t *at)
{
	unsigned int copied;

	if (wait_event_interruptible(changed, !kfifo_is_empty(&events)))
		return -ERESTARTSYS;
	if (kfifo_to_user(&events, to, len, &copied))
		return -EFAULT;
	wake_up_all(&changed);
	return copied;
}

static ssize_t replies_write(struct file *file, const char __user *from, size_t len, loff_t *at)
{
	unsigned int copied;

	if (kfifo_from_user(&replies, from, len, &copied))
		return -EFAULT;
	wake_up_all(&changed);
	return copied;
}

static const struct file_operations tap_ops = {
	.owner = THIS_MODULE,
	.read = events_read,
	.write = replies_write,
};
static struct miscdevice tap = { .minor = MISC_DYNAMIC_MINOR, .name = "vboard", .fops = &tap_ops };

/* Faults, writable under /sys/module/vboard/parameters */

static int fail_after = -1;
module_param(fail_after, int, 0644);
MODULE_PARM_DESC(fail_after, "transfers that still succeed; -1: no failure");
static int fail_count = 1;
module_param(fail_count, int, 0644);
MODULE_PARM_DESC(fail_count, "transfers that then fail");
static int fail_pin = -1;
module_param(fail_pin, int, 0644);
MODULE_PARM_DESC(fail_pin, "transfers count only while this pin is high; -1: always");
static bool fail_kills;
module_param(fail_kills, bool, 0644);
MODULE_PARM_DESC(fail_kills, "the process whose transfer fails gets SIGKILL");
static bool release_floats;
module_param(release_floats, bool, 0644);
MODULE_PARM_DESC(release_floats, "a released output turns into an input");

static bool transfer_fails(void)
{
	if (fail_after < 0 || (fail_pin >= 0 && !test_bit(fail_pin % LINE_COUNT, &levels)))
		return false;
	if (fail_after > 0) {
		fail_after--;
		return false;
	}
	if (--fail_count <= 0) {
		fail_after = -1;
		fail_count = 1;
	}
	report("fault");
	if (fail_kills)
		send_sig(SIGKILL, current, 0);
	return true;
}

/* SPI */

static void spi_select(struct spi_device *spi, bool level)
{
	if (!(spi->mode & SPI_NO_CS))
		report("cs %d.%d %d", spi->controller->bus_num, spi_get_chipselect(spi, 0), level);
}

static int spi_transfer(struct spi_controller *controller, struct spi_device *spi,
			struct spi_transfer *transfer)
{
	unsigned int rx_len = transfer->rx_buf ? transfer->len : 0;

	if (transfer_fails())
		return -EIO;
	return exchange(transfer->tx_buf, transfer->tx_buf ? transfer->len : 0, transfer->rx_buf,
			rx_len, "spi %d.%d %u %u %u %u ", controller->bus_num,
			spi_get_chipselect(spi, 0), spi->mode, transfer->speed_hz,
			transfer->bits_per_word, rx_len);
}

static int add_spi_bus(int bus, u32 word_sizes, u32 modes)
{
	struct spi_controller *controller = __devm_spi_alloc_controller(&board->dev, 0, false);
	int error;

	if (!controller)
		return -ENOMEM;
	controller->bus_num = bus;
	controller->num_chipselect = CHIP_SELECTS;
	controller->mode_bits = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH | modes;
	controller->bits_per_word_mask = word_sizes;
	controller->set_cs = spi_select;
	controller->transfer_one = spi_transfer;
	error = devm_spi_register_controller(&board->dev, controller);
	for (int cs = 0; !error && cs < CHIP_SELECTS; cs++) {
		/* 125 MHz is what Raspberry Pi's device tree leaves as the default. */
		struct spi_board_info info = { .modalias = "dh2228fv",
					       .chip_select = cs,
					       .max_speed_hz = 125000000 };

		error = spi_new_device(controller, &info) ? 0 : -ENODEV;
	}
	return error;
}

static int add_spi_buses(void)
{
	int error = add_spi_bus(0, SPI_BPW_MASK(8), SPI_3WIRE | SPI_NO_CS);

	error = error ?: add_spi_bus(1, SPI_BPW_RANGE_MASK(4, 32), SPI_3WIRE);
	return error ?: add_spi_bus(2, SPI_BPW_MASK(8), 0);
}

/* I2C */

#define I2C_AND_SMBUS (I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL)
#define SMBUS_BYTES (I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_WRITE_BYTE_DATA)

struct adapter {
	struct i2c_adapter i2c;
	u32 abilities;
};

static int i2c_message(struct i2c_adapter *adapter, u16 address, bool reads, u8 *bytes,
		       unsigned int len)
{
	if (address < 0x3c || address > 0x3f || transfer_fails())
		return -EREMOTEIO;
	return exchange(bytes, reads ? 0 : len, bytes, reads ? len : 0, "i2c %d.%02x %u ",
			adapter->nr, address, reads ? len : 0);
}

static int i2c_messages(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	int error = 0;

	for (struct i2c_msg *m = messages; !error && m < messages + count; m++)
		error = i2c_message(adapter, m->addr, m->flags & I2C_M_RD, m->buf, m->len);
	return error ?: count;
}

static u32 i2c_abilities(struct i2c_adapter *adapter)
{
	return container_of(adapter, struct adapter, i2c)->abilities;
}

static int smbus_transaction(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			     char direction, u8 command, int kind, union i2c_smbus_data *data)
{
	bool blocks = i2c_abilities(adapter) & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;
	u8 bytes[1 + I2C_SMBUS_BLOCK_MAX] = { command };
	unsigned int len = 1;

	if (direction == I2C_SMBUS_READ)
		return kind == I2C_SMBUS_BYTE ?
			       i2c_message(adapter, address, true, &data->byte, 1) :
			       -EOPNOTSUPP;
	if (kind == I2C_SMBUS_BYTE_DATA) {
		bytes[len++] = data->byte;
	} else if (kind == I2C_SMBUS_I2C_BLOCK_DATA && blocks) {
		for (; len <= data->block[0]; len++)
			bytes[len] = data->block[len];
	} else if (kind != I2C_SMBUS_BYTE) {
		return -EOPNOTSUPP;
	}
	return i2c_message(adapter, address, false, bytes, len);
}

static const struct i2c_algorithm plain = {
	.master_xfer = i2c_messages,
	.functionality = i2c_abilities,
};
static const struct i2c_algorithm smbus = {
	.smbus_xfer = smbus_transaction,
	.functionality = i2c_abilities,
};
static const struct i2c_adapter_quirks short_messages = { .max_write_len = 32, .max_read_len = 32 };
static struct adapter adapters[] = {
	{ { .name = "vboard", .algo = &plain }, I2C_AND_SMBUS },
	{ { .name = "vboard-short", .algo = &plain, .quirks = &short_messages }, I2C_AND_SMBUS },
	{ { .name = "vboard-smbus", .algo = &smbus },
	  SMBUS_BYTES | I2C_FUNC_SMBUS_WRITE_I2C_BLOCK },
	{ { .name = "vboard-smbus-bytes", .algo = &smbus }, SMBUS_BYTES },
};

static int add_i2c_buses(void)
{
	int error = 0;

	for (int i = 0; !error && i < ARRAY_SIZE(adapters); i++) {
		adapters[i].i2c.owner = THIS_MODULE;
		adapters[i].i2c.nr = i + 1;
		error = i2c_add_numbered_adapter(&adapters[i].i2c);
	}
	return error;
}

/* GPIO. Events number the lines of both chips as one run of pins. */

static const char *line_names[LINE_COUNT] = { [HEADER_LINES] = "EXTRA", "TWIN", "TWIN", "LED" };

static unsigned int pin_of(struct gpio_chip *chip, unsigned int line)
{
	return chip->names - line_names + line;
}

static int line_drive(struct gpio_chip *chip, unsigned int line, int level)
{
	unsigned int pin = pin_of(chip, line);

	if (test_and_set_bit(pin, &outputs) && test_bit(pin, &levels) == !!level)
		return 0;
	assign_bit(pin, &levels, level);
	return report("gpio %u %d", pin, !!level);
}

static void line_set(struct gpio_chip *chip, unsigned int line, int level)
{
	line_drive(chip, line, level);
}

static int lines_get(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	__le32 sensed = 0;
	int error = exchange(NULL, 0, (u8 *)&sensed, sizeof(sensed), "sense");

	*bits = ((le32_to_cpu(sensed) & ~outputs) | (levels & outputs)) >> pin_of(chip, 0);
	return error;
}

static int line_get(struct gpio_chip *chip, unsigned int line)
{
	unsigned long bits;

	return lines_get(chip, NULL, &bits) ?: test_bit(line, &bits);
}

static int pin_float(unsigned int pin)
{
	return test_and_clear_bit(pin, &outputs) ? report("gpio %u z", pin) : 0;
}

static int line_float(struct gpio_chip *chip, unsigned int line)
{
	return pin_float(pin_of(chip, line));
}

static int line_direction(struct gpio_chip *chip, unsigned int line)
{
	return test_bit(pin_of(chip, line), &outputs) ? GPIO_LINE_DIRECTION_OUT :
							GPIO_LINE_DIRECTION_IN;
}

static void line_release(struct gpio_chip *chip, unsigned int line)
{
	if (release_floats)
		line_float(chip, line);
}

static int add_gpio_chip(struct gpio_chip *chip, const char *label, int first, u16 count)
{
	*chip = (struct gpio_chip){
		.label = label,
		.parent = &board->dev,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = count,
		.names = line_names + first,
		.can_sleep = true,
		.get = line_get,
		.get_multiple = lines_get,
		.set = line_set,
		.direction_output = line_drive,
		.direction_input = line_float,
		.get_direction = line_direction,
		.free = line_release,
	};
	return gpiochip_add_data(chip, NULL);
}

static int add_gpio_chips(void)
{
	static struct gpio_chip header, extra;
	int error;

	for (int line = 0; line < HEADER_LINES; line++)
		line_names[line] = kasprintf(GFP_KERNEL, "GPIO%d", line);
	error = add_gpio_chip(&header, "vboard", 0, HEADER_LINES);
	/* The second has the label of a Raspberry Pi 4's, and a line that a driver holds. */
	error = error ?: add_gpio_chip(&extra, "pinctrl-bcm2711", HEADER_LINES, EXTRA_LINES);
	return error ?:
		       PTR_ERR_OR_ZERO(gpiochip_request_own_desc(
			       &extra, EXTRA_LINES - 1, "status-led", GPIO_ACTIVE_HIGH, GPIOD_IN));
}

/* The board as a whole */

static int mark(const char *text, const struct kernel_param *param)
{
	return report("mark");
}

static int renew(const char *text, const struct kernel_param *param)
{
	fail_after = -1;
	fail_count = 1;
	fail_pin = -1;
	fail_kills = false;
	release_floats = false;
	for (unsigned int pin = 0; pin < LINE_COUNT; pin++)
		pin_float(pin);
	return 0;
}

static const struct kernel_param_ops mark_ops = { .set = mark }, renew_ops = { .set = renew };
module_param_cb(mark, &mark_ops, NULL, 0200);
MODULE_PARM_DESC(mark, "a write reports \"mark\", after every earlier event");
module_param_cb(renew, &renew_ops, NULL, 0200);
MODULE_PARM_DESC(renew, "a write ends all faults, and makes every line an input");

/* No exit function: the module lives as long as its throwaway machine. */
static int __init vboard_init(void)
{
	static int (*const parts[])(void) = { add_gpio_chips, add_spi_buses, add_i2c_buses };
	int error;

	INIT_KFIFO(events);
	INIT_KFIFO(replies);
	board = platform_device_register_simple("vboard", PLATFORM_DEVID_NONE, NULL, 0);
	error = PTR_ERR_OR_ZERO(board) ?: misc_register(&tap);
	for (int i = 0; !error && i < ARRAY_SIZE(parts); i++)
		error = parts[i]();
	return error;
}
module_init(vboard_init);
MODULE_DESCRIPTION("SPI, I2C and GPIO controllers whose pins can be watched");
MODULE_LICENSE("Dual MIT/GPL");
