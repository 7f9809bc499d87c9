#include <toda/version.h>

const char *toda_version(void)
{
    return TODA_VERSION_TEXT;
}
