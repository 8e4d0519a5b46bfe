#define LC_TABLE lc_kernels_baseline
#include "table.h"
