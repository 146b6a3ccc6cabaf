// SPDX-License-Identifier: MIT
/* Shared libraries that are loaded on first use. */
#include <dlfcn.h>
#include <string.h>

#include <dispctl/base.h>

int library_load(const char *soname, const char *names, void *functions, struct error *err)
{
	void *library = dlopen(soname, RTLD_LAZY), *function = library;
	char *slot = functions;

	for (; function && *names; names += strlen(names) + 1, slot += sizeof(function)) {
		function = dlsym(library, names);
		memcpy(slot, &function, sizeof(function));
	}
	if (!function)
		return fail(err, ERROR_DEVICE, "%s; install the package that has %s", dlerror(),
			    soname);
	return 0;
}
