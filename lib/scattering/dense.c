#include "scattering/dense.h"
