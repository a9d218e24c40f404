/* Compiled once for each instruction set of x86-64. */
#include <immintrin.h>
#include <math.h>
#include <sleef.h>
#include <string.h>

#include "formula/vector_table.h"

/* SLEEF's finz and cinz functions are its deterministic ones. The others choose their argument
 * reduction by looking at all lanes, so a result would depend on its neighbours. */
#if defined(VECTOR_AVX512)
#define TABLE VECTOR_TABLE_AVX512
#define TABLE_NAME "AVX-512"
#define SLEEF(name, accuracy) Sleef_finz_##name##d8_##accuracy##avx512f
#define MULTIPLY_ADD _mm512_fmadd_pd
#define INTRINSIC(name) _mm512_##name##_pd
typedef __m512d Vector;
typedef Sleef___m512d_2 VectorPair;
#elif defined(VECTOR_AVX2)
#define TABLE VECTOR_TABLE_AVX2
#define TABLE_NAME "AVX2"
#define SLEEF(name, accuracy) Sleef_finz_##name##d4_##accuracy##avx2
#define MULTIPLY_ADD _mm256_fmadd_pd
#define INTRINSIC(name) _mm256_##name##_pd
typedef __m256d Vector;
typedef Sleef___m256d_2 VectorPair;
#else
#define TABLE VECTOR_TABLE_SSE2
#define TABLE_NAME "SSE2"
#define SLEEF(name, accuracy) Sleef_cinz_##name##d2_##accuracy##sse2
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#define INTRINSIC(name) _mm_##name##_pd
typedef __m128d Vector;
typedef Sleef___m128d_2 VectorPair;
#endif

#define MINIMUM INTRINSIC(min)
#include "formula/rational_tanh.h"

#define INLINE static inline __attribute__((always_inline))

enum { WIDTH = sizeof(Vector) / sizeof(double) };

/* The end of an array is padded to a whole vector, so that it takes the same path as the rest. */
INLINE Vector load(const double *from, size_t count)
{
    Vector vector = ALL(0);
    memcpy(&vector, from, count * sizeof(double));
    return vector;
}

INLINE void store(double *to, size_t count, Vector vector)
{
    memcpy(to, &vector, count * sizeof(double));
}

INLINE void map(Vector function(Vector), size_t count, const double *in, double *out)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        store(out + i, WIDTH, function(load(in + i, WIDTH)));
    if (i < count)
        store(out + i, count - i, function(load(in + i, count - i)));
}

INLINE void tanh_of_few(size_t count, const double *in, double *out)
{
    Vector x[CHAINS] = {0};
    memcpy(x, in, count * sizeof(double));
    rational_tanh(x);
    memcpy(out, x, count * sizeof(double));
}

static void map_tanh(size_t count, const double *in, double *out)
{
    size_t i = 0, step = area(CHAINS, WIDTH);
    for (; i + step <= count; i += step) {
        Vector x[CHAINS];
        FOR_EACH_CHAIN (c)
            x[c] = load(in + i + area(c, WIDTH), WIDTH);
        rational_tanh(x);
        FOR_EACH_CHAIN (c)
            store(out + i + area(c, WIDTH), WIDTH, x[c]);
    }
    if (i < count)
        tanh_of_few(count - i, in + i, out + i);
}

static void unary(Operation operation, size_t count, const double *in, double *out)
{
    static Vector (*const functions[OP_COUNT])(Vector) = {
        [OP_SIN] = SLEEF(sin, u35),   [OP_COS] = SLEEF(cos, u35),   [OP_TAN] = SLEEF(tan, u10),
        [OP_ASIN] = SLEEF(asin, u10), [OP_ACOS] = SLEEF(acos, u10), [OP_ATAN] = SLEEF(atan, u10),
        [OP_SINH] = SLEEF(sinh, u10), [OP_COSH] = SLEEF(cosh, u10), [OP_EXP] = SLEEF(exp, u10),
        [OP_LOG] = SLEEF(log, u10),   [OP_ERF] = SLEEF(erf, u10),
    };
    if (operation == OP_TANH)
        map_tanh(count, in, out);
    else
        map(functions[operation], count, in, out);
}

static Vector binary_value(Operation operation, Vector a, Vector b)
{
    Vector value = operation == OP_POWER   ? SLEEF(pow, u10)(a, b)
                   : operation == OP_ATAN2 ? SLEEF(atan2, u10)(a, b)
                                           : SLEEF(hypot, u05)(a, b);
    /* C's pow(1, NaN) and hypot(inf, NaN) would hide the NaN. All bits set is a NaN. */
    Bits is_number = (Bits)(a <= INFINITY) & (Bits)(b <= INFINITY);
    return (Vector)((Bits)value | ~is_number);
}

static void binary(Operation operation, size_t count, const double *a, const double *b, double *out)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        store(out + i, WIDTH, binary_value(operation, load(a + i, WIDTH), load(b + i, WIDTH)));
    size_t rest = count - i;
    if (rest > 0)
        store(out + i, rest, binary_value(operation, load(a + i, rest), load(b + i, rest)));
}

INLINE void sincos_vector(size_t count, const double *in, double *sines, double *cosines)
{
    VectorPair pair = SLEEF(sincos, u35)(load(in, count));
    store(sines, count, pair.x);
    store(cosines, count, pair.y);
}

static void sincos_array(size_t count, const double *in, double *sines, double *cosines)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        sincos_vector(WIDTH, in + i, sines + i, cosines + i);
    if (i < count)
        sincos_vector(count - i, in + i, sines + i, cosines + i);
}

/* sin(πr)/r and cos(πr) in powers of r², interpolated at Chebyshev's points for |r| <= 1/2. */
static const double SINE_SERIES[] = {
    3.1415926535897927,  -5.1677127800497855,    2.5501640398618677,    -0.599264528825224,
    0.08214587881631043, -0.0073703643265304155, 0.0004659870158043378, -2.113362735205297e-05};
static const double COSINE_SERIES[] = {1.0,
                                       -4.934802200544676,
                                       4.058712126416497,
                                       -1.335262768843447,
                                       0.23533063012953284,
                                       -0.025806888737002202,
                                       0.0019295562724817132,
                                       -0.00010456655338748738,
                                       4.149564353942586e-06};

INLINE Vector horner(const double *series, size_t count, Vector z)
{
    Vector sum = ALL(series[count - 1]);
#pragma GCC unroll 16
    for (size_t k = count - 1; k > 0; k--)
        sum = MULTIPLY_ADD(sum, z, ALL(series[k - 1]));
    return sum;
}

/* With constants for `dimension` and `sum_count`, all stays in registers. */
INLINE void add_waves(const Waves *waves, int dimension, int sum_count, const Vector *x,
                      Vector *sums)
{
    const double round_to_integer = 0x1.8p52;
    for (const Wave *wave = waves->waves; wave < waves->waves + waves->count; wave++) {
        Vector angle = ALL(wave->phase);
#pragma GCC unroll 4
        for (int axis = 0; axis < dimension; axis++)
            angle = MULTIPLY_ADD(x[axis], ALL(wave->frequency[axis]), angle);
        Vector shifted = angle + round_to_integer, r = angle - (shifted - round_to_integer);
        Bits sign = (Bits)shifted << 63;
        Vector sine = (Vector)((Bits)r ^ sign) * horner(SINE_SERIES, COUNT_OF(SINE_SERIES), r * r);
        Vector cosine =
            (Vector)((Bits)horner(COSINE_SERIES, COUNT_OF(COSINE_SERIES), r * r) ^ sign);
#pragma GCC unroll 4
        for (int s = 0; s < sum_count; s++)
            sums[s] = MULTIPLY_ADD(s > 0 && waves->has_cosines[s] ? cosine : sine,
                                   ALL(wave->amplitude[s]), sums[s]);
    }
}

static void sum_waves(const Waves *waves, size_t count, const double *const *coordinates,
                      double *const *results)
{
    for (size_t i = 0; i < count; i += WIDTH) {
        size_t lanes = count - i < WIDTH ? count - i : WIDTH;
        Vector x[MAX_DIMENSION], sums[MAX_WAVE_SUMS] = {0};
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            x[axis] = coordinates[axis] ? load(coordinates[axis] + i, lanes) : ALL(0);
        if (waves->sum_count == 1 && !coordinates[2])
            add_waves(waves, 2, 1, x, sums);
        else if (waves->sum_count <= 3 && !coordinates[2])
            add_waves(waves, 2, 3, x, sums);
        else if (waves->sum_count == 1)
            add_waves(waves, 3, 1, x, sums);
        else
            add_waves(waves, 3, MAX_WAVE_SUMS, x, sums);
        for (int s = 0; s < waves->sum_count; s++)
            store(results[s] + i, lanes, sums[s]);
    }
}

const VectorTable TABLE = {TABLE_NAME, unary, binary, sincos_array, sum_waves};
