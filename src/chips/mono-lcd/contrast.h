/* SPDX-License-Identifier: MIT */
/* The contrast of small monochrome LCDs. No value suits every module, so it reaches them all. */
#ifndef CHIPS_MONO_LCD_CONTRAST_H
#define CHIPS_MONO_LCD_CONTRAST_H

#include "../driver.h"

#define FULL_CONTRAST_FIELD(of)                                                                    \
	{                                                                                          \
		"contrast",                                                                        \
			"50 is the configured " of                                                 \
			"; 0 is the lowest, and 100 the highest that is safe",                     \
			"%", "50", .max = 100                                                      \
	}

static inline int contrast_code(int percent, int lowest, int configured, int highest)
{
	if (percent < 50)
		return configured - ((configured - lowest) * (50 - percent) + 25) / 50;
	return configured + ((highest - configured) * (percent - 50) + 25) / 50;
}

#endif
