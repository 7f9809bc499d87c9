#include <toda/version.h>

#include "core/ieee.h"

const char *toda_version(void)
{
    return TODA_VERSION_TEXT;
}
