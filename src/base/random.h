/* A portable generator (SplitMix64): a seed gives the same numbers on every machine. */
#ifndef DDELM_BASE_RANDOM_H
#define DDELM_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

/* Different streams of one seed are independent, so subdomains can draw in any order. */
Random random_start(uint64_t seed, uint64_t stream);
uint64_t random_bits(Random *random);
double random_uniform(Random *random, double low, double high);
double random_normal(Random *random);

/* Takes one more word into a hash. */
uint64_t hash_mix(uint64_t hash, uint64_t word);
uint64_t hash_number(uint64_t hash, double number);

#endif
