#include "trace/palette.h"

#include <math.h>

#include "base/numbers.h"

/* Kindred codelets have kindred hues, and those that run together differ in lightness. */
static const struct {
    const char *name;
    Colour colour;
} KNOWN[] = {
    {"assemble", 0x7FBF7B},        {"qr_panel", 0x1B6B3A},          {"qr_update", 0x3FA535},
    {"reduce_panel", 0xB5CF3A},    {"reduce_update", 0x66732B},     {"reduce_interface", 0xBFE6CF},
    {"energy_tables", 0x8FA86B},   {"energy_factor", 0x2E8B6B},     {"pack_operator", 0x12402A},
    {"coarse_factor", 0x7B4FB6},   {"coarse_outcome", 0x6B5B73},    {"front_assemble", 0xC9B3DE},
    {"front_eliminate", 0x4A2A73}, {"front_contribute", 0xA07EE0},  {"front_invert", 0xB03FC0},
    {"front_pack", 0xE6D9F5},      {"coarse_solve", 0xE6001A},      {"coarse_branch", 0x99000D},
    {"front_forward", 0xFF5540},   {"front_backward", 0xB5323C},    {"front_gather", 0xFF9E96},
    {"front_sum", 0x660A14},       {"coarse_load", 0xF58A1F},       {"coarse_extend", 0xFBC98A},
    {"coarse_restrict", 0xC8650A}, {"coarse_correct", 0xF2C200},    {"coarse_accept", 0x8A4A10},
    {"delta_flux", 0x1F63C6},      {"delta_gram", 0x6FB1F2},        {"delta_transpose", 0x123473},
    {"neumann_apply", 0x25B5A5},   {"neumann_transpose", 0x0C6E70}, {"cg_direction", 0xB0B0B0},
    {"cg_dot", 0x6E6E6E},          {"cg_update", 0x8F8F8F},         {"cg_sum", 0xD2D2D2},
    {"cg_decide", 0x2B2B2B},       {"cg_monitor", 0x4D4D4D},        {"cg_restart", 0xA3AD9C},
    {"halo_pack", 0xF08BD0},       {"relay_join", 0xC2338F},        {"relay_split", 0x7D2A5E},
    {"project_data", 0xF2E96B},    {"true_residual", 0x8FE0D8},     {"recover", 0xA39200},
    {"shift", 0xDDF0A0},           {"measure_cells", 0xA67C52},     {"measure_jumps", 0x57391C},
    {"energy_measure", 0xC4A25A},  {"energy_jumps", 0x75602F},      {"measure_errors", 0xDCCDB0},
    {"evaluate", 0xD9A3B3}};

/* FNV-1a, with a last mixing so that names which differ at their ends differ in all bits. */
static uint64_t hash_of(const char *name)
{
    const uint64_t prime = 0x100000001B3;
    uint64_t hash = 0xCBF29CE484222325;
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * prime;
    hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
    return hash ^ hash >> 32;
}

static double take_between(uint64_t *bits, double least, double most)
{
    double fraction = (double)(*bits & 0xFFFFU) / 0xFFFF;
    *bits >>= 16;
    return least + fraction * (most - least);
}

/* In degrees. */
static double take_hue(uint64_t *bits, TraceRole role)
{
    if (role != ROLE_OTHER)
        return role == ROLE_COARSE_SOLVE ? take_between(bits, 345, 372)
                                         : take_between(bits, 200, 235);
    double hue = take_between(bits, 30, 240);
    return hue < 180 ? hue : hue + 85;
}

Colour codelet_colour(const TraceCodelet *codelet)
{
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++)
        if (strcmp(KNOWN[i].name, codelet->name) == 0)
            return KNOWN[i].colour;
    uint64_t bits = hash_of(codelet->name);
    double hue = take_hue(&bits, codelet->role), lightness = take_between(&bits, 0.25, 0.78);
    double reach = take_between(&bits, 0.45, 0.95) * fmin(lightness, 1 - lightness);
    Colour colour = 0;
    for (int channel = 0; channel < 3; channel++) {
        double distance = fabs(remainder(hue - 120 * channel, 360));
        double strength = fmin(1, fmax(-1, (90 - distance) / 30));
        colour = colour << 8 | (Colour)lround(255 * (lightness + reach * strength));
    }
    return colour;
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
