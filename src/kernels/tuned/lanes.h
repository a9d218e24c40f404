/* A vector register of doubles, for the instruction set that the file is being compiled for. */
#ifndef DDELM_KERNELS_TUNED_LANES_H
#define DDELM_KERNELS_TUNED_LANES_H

#include "kernels/tuned.h"

#if defined(TUNED_AVX512)
#include <immintrin.h>
#define TUNED(name) name##_avx512
enum { LANES = 8 };
#elif defined(TUNED_AVX2)
#include <immintrin.h>
#define TUNED(name) name##_avx2
enum { LANES = 4 };
#else
#define TUNED(name) name##_portable
enum { LANES = 2 };
#endif

#define INLINE static inline __attribute__((always_inline))

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
#define LANES_AT(address) (*(Lanes *)(address))

/* The first `count` lanes, which may be none or all. The others are 0, and are not touched. */
#if defined(TUNED_AVX512)
INLINE __mmask8 first_lanes(int count)
{
    return (__mmask8)((1U << min_int(max_int(count, 0), LANES)) - 1);
}

INLINE Lanes load_part(const double *from, int count)
{
    return _mm512_maskz_loadu_pd(first_lanes(count), from);
}

INLINE void store_part(double *to, int count, Lanes lanes)
{
    _mm512_mask_storeu_pd(to, first_lanes(count), lanes);
}

INLINE double add_lanes(Lanes lanes)
{
    return _mm512_reduce_add_pd(lanes);
}

/* `b` where that is NaN. */
INLINE Lanes smaller_lanes(Lanes a, Lanes b)
{
    return _mm512_min_pd(a, b);
}

INLINE void transpose(Lanes *a)
{
    Lanes b[LANES];
    for (int i = 0; i < LANES; i += 2) {
        b[i / 2] = _mm512_unpacklo_pd(a[i], a[i + 1]);
        b[i / 2 + 4] = _mm512_unpackhi_pd(a[i], a[i + 1]);
    }
    for (int odd = 0; odd < 2; odd++) {
        const Lanes *p = b + area(4, odd);
        Lanes low[] = {_mm512_shuffle_f64x2(p[0], p[1], 0x88),
                       _mm512_shuffle_f64x2(p[2], p[3], 0x88)};
        Lanes high[] = {_mm512_shuffle_f64x2(p[0], p[1], 0xdd),
                        _mm512_shuffle_f64x2(p[2], p[3], 0xdd)};
        a[odd] = _mm512_shuffle_f64x2(low[0], low[1], 0x88);
        a[odd + 2] = _mm512_shuffle_f64x2(high[0], high[1], 0x88);
        a[odd + 4] = _mm512_shuffle_f64x2(low[0], low[1], 0xdd);
        a[odd + 6] = _mm512_shuffle_f64x2(high[0], high[1], 0xdd);
    }
}
#else
INLINE Lanes load_part(const double *from, int count)
{
    if (count >= LANES)
        return LANES_AT(from);
    Lanes lanes = {0};
    for (int i = 0; i < LANES - 1; i++)
        lanes[i] = i < count ? from[i] : 0;
    return lanes;
}

INLINE void store_part(double *to, int count, Lanes lanes)
{
    if (count >= LANES)
        LANES_AT(to) = lanes;
    for (int i = 0; count < LANES && i < count; i++)
        to[i] = lanes[i];
}

INLINE double add_lanes(Lanes lanes)
{
    double sum = 0;
    for (int i = 0; i < LANES; i += 2)
        sum += lanes[i] + lanes[i + 1];
    return sum;
}

INLINE Lanes smaller_lanes(Lanes a, Lanes b)
{
#if defined(TUNED_AVX2)
    return _mm256_min_pd(a, b);
#else
    return (Lanes){a[0] < b[0] ? a[0] : b[0], a[1] < b[1] ? a[1] : b[1]};
#endif
}

INLINE void transpose(Lanes *a)
{
#if defined(TUNED_AVX2)
    Lanes low[] = {_mm256_unpacklo_pd(a[0], a[1]), _mm256_unpacklo_pd(a[2], a[3])};
    Lanes high[] = {_mm256_unpackhi_pd(a[0], a[1]), _mm256_unpackhi_pd(a[2], a[3])};
    a[0] = _mm256_permute2f128_pd(low[0], low[1], 0x20);
    a[1] = _mm256_permute2f128_pd(high[0], high[1], 0x20);
    a[2] = _mm256_permute2f128_pd(low[0], low[1], 0x31);
    a[3] = _mm256_permute2f128_pd(high[0], high[1], 0x31);
#else
    Lanes first = {a[0][0], a[1][0]}, second = {a[0][1], a[1][1]};
    a[0] = first;
    a[1] = second;
#endif
}
#endif

/* Column j of `from` becomes row j of `to`. What `from` lacks of `to` is 0. */
INLINE void copy_transposed(Matrix from, Matrix to)
{
    for (int i = 0; i < to.columns; i += LANES)
        for (int j = 0; j < to.rows; j += LANES) {
            Lanes tile[LANES];
            for (int c = 0; c < LANES; c++)
                tile[c] = j + c < from.columns
                              ? load_part(matrix_column(from, j + c) + i, from.rows - i)
                              : (Lanes){0};
            transpose(tile);
            for (int c = 0; c < LANES; c++)
                if (i + c < to.columns)
                    store_part(matrix_column(to, i + c) + j, to.rows - j, tile[c]);
        }
}

#endif
