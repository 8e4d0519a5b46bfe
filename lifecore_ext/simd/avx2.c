#define LC_TABLE lc_kernels_avx2
#include "table.h"
