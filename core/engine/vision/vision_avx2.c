/* Compiled for AVX2 and FMA on x86-64, and unused elsewhere. */
#define KERNELS eql_vision_avx2
#include "engine/vision/kernel_body.h"
