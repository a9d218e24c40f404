#include "base/output_file.h"
