# Builds the examples against an installed libtoda, in the current folder:
#
#     make -f path/to/examples/Makefile
#
# For a prefix that pkg-config does not search, set PKG_CONFIG_PATH.
VPATH := $(dir $(lastword $(MAKEFILE_LIST)))
CFLAGS ?= -O2
CPPFLAGS += $(shell pkg-config --cflags toda)
LDFLAGS += -Wl,-rpath,$(shell pkg-config --variable=libdir toda)
LDLIBS += $(shell pkg-config --libs toda)

all: link_fput custom_driver new_integrator fpu_recurrence force_neighbours force_contact \
	link_modes own_formula study plugin.so plugin_verlet.so

%.so: %.c
	$(LINK.c) -shared -fPIC $< $(LDLIBS) -o $@

.PHONY: all
