#define LC_TABLE lc_kernels_avx512
#include "table.h"
