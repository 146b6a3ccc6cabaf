/* SPDX-License-Identifier: MIT */
#ifndef CLI_DOCTOR_PRINT_H
#define CLI_DOCTOR_PRINT_H

#include <dispctl/doctor.h>

void checkup_print(const struct checkup *checkup);
/* Tells a person what the test pattern should look like, and what to do if it does not. */
void pattern_guide_print(const struct panel_config *config, const struct panel_shape *shape,
			 const struct settings *settings);

#endif
