#include "trace/palette.h"

#include "base/numbers.h"

static const Colour REDS[] = {0xE6001A, 0x99000D, 0xFF5540};
static const Colour BLUES[] = {0x1F63C6, 0x6FB1F2, 0x123473, 0xB4D7FA, 0x3F8AE0};
/* Codelets that are listed together tend to run together, so neighbours here differ most. */
static const Colour OTHERS[] = {0x7FBF7B, 0x8C6D31, 0xE7C368, 0x7B5AA6, 0xC9B3DE, 0x2E7D5B,
                                0xB0B0B0, 0x4D4D4D, 0xF5A65B, 0xB5CF3A, 0x4FB8A8, 0xD9C7A5,
                                0x9C4F86, 0x66732B, 0xF2E34C, 0xF3B9D3, 0x1B4D32, 0xB8791F,
                                0xBFE6CF, 0x4A2A63, 0x858585, 0x3FA535, 0xCC82C4, 0x57391C};

Colour *palette_create(const Trace *trace, Arena *arena)
{
    Colour *colours = ARENA_NEW(arena, Colour, trace->codelet_count);
    size_t reds = 0, blues = 0, others = 0;
    for (size_t c = 0; colours && c < trace->codelet_count; c++) {
        if (trace->codelets[c].role == ROLE_COARSE_SOLVE)
            colours[c] = REDS[reds++ % COUNT_OF(REDS)];
        else if (trace->codelets[c].role == ROLE_DELTA)
            colours[c] = BLUES[blues++ % COUNT_OF(BLUES)];
        else
            colours[c] = OTHERS[others++ % COUNT_OF(OTHERS)];
    }
    return colours;
}

Channels colour_channels(Colour colour)
{
    return (Channels){(colour >> 16) / 255.0, (colour >> 8 & 0xFFU) / 255.0,
                      (colour & 0xFFU) / 255.0};
}

bool colour_is_dark(Colour colour)
{
    Channels channels = colour_channels(colour);
    return 0.299 * channels.red + 0.587 * channels.green + 0.114 * channels.blue < 0.5;
}
