/* What a compiler needs for a plugin or a program, wherever this copy of the library has landed. */
#ifndef TOOLS_BUILD_FLAGS_H
#define TOOLS_BUILD_FLAGS_H

void print_cflags(void);
void print_libs(void);

#endif
