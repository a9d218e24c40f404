#include "problem/options.h"
