/* For any processor. */
#define KERNELS eql_vision_plain
#include "engine/vision/kernel_body.h"
