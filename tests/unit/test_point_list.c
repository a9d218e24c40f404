#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/random.h"
#include "input/point_list.h"

static const double LOWER[] = {-1, -1, -1}, UPPER[] = {2000, 2000, 2000};

/* All of that box but a slot at x = 77. */
static bool contains(const void *subject, const double *point)
{
    (void)subject;
    return point[0] != 77 && point[0] >= LOWER[0] && point[0] <= UPPER[0] && point[1] >= LOWER[1] &&
           point[1] <= UPPER[1];
}

static const Extent PLANE = {2, LOWER, UPPER, contains, NULL};
static const Extent SPACE = {3, LOWER, UPPER, contains, NULL};

static void assert_points(const char *text, const double *expected, size_t count)
{
    PointList list;
    Error error = {0};
    if (!point_list_parse("p", text, PLANE, &list, &error) || list.count != count)
        fail_msg("%s\n%s", text, error.message);
    for (size_t i = 0; i < 2 * list.count && i < 2 * count; i++)
        if (list.coordinates[i] != expected[i])
            fail_msg("%s\ncoordinate %zu is %g", text, i, list.coordinates[i]);
    free(list.coordinates);
}

static void every_layout_gives_the_same_points(void **state)
{
    (void)state;
    static const char *const TEXTS[] = {
        "x,y\n0.5,-0.25\n1,2",
        "id, Y ,X,note\n#1,-.25,5e-1,\"a, \"\"b\"\"\nc\"\n#2,2,+1\n",
        "Sensors: x and y\n\nx [m],y (m),\n\n0.5,-0.25,note\n,,\n# more\n\"1\",\"2\"\n\n",
        "sep=;\nx;y\n0,5;\u22120,25\n1,000;2\u00A0\n",
        "x\ty\tnote\n0,5\t-0,25\t\n1\t2\ta b\n",
        "\"\",\"x\",\"y\"\n\"1\",\"0,5\",\"-0,25\"\n\"2\",1,2\n",
        "# y x\n-2.5D-01 5.0D-01\n  2   1  \n",
        "y [m]  x [m]\n-0.25\t0.5\n2\t1\n",
        "0.5,-0.25\n1,2\n",
        "x and y of the sensors\n0.5, -0.25\n1, 2\n",
        "0,5;-0,25\n1;2\n",
        "0,5 -0,25\n1 2\n",
        "```csv\nx,y\n5e\u22121,\u20130.25\n1,2\n```\n",
        "id,x,y\n-,mm,[mm]\nA,0.5,-0.25\nB,1,2\n",
    };
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++)
        assert_points(TEXTS[i], (const double[]){0.5, -0.25, 1, 2}, 2);
    assert_points("x,y\n\"1,250.5\",1.250\n", (const double[]){1250.5, 1.25}, 1);
    assert_points("x;y\n1.250,5;1,250\n", (const double[]){1250.5, 1.25}, 1);
    assert_points("1 250,5;2\n1;0\n1\u202F250;0", (const double[]){1250.5, 2, 1, 0, 1250, 0}, 3);
    assert_points("x,y\n1'250.5,0\n", (const double[]){1250.5, 0}, 1);
    assert_points("1 250,5\n", (const double[]){1, 250.5}, 1);
    assert_points(",x,y\nA,1,2\nB,3,4\nsummit,4,5\n", (const double[]){1, 2, 3, 4, 4, 5}, 3);
}

static void mistakes_get_their_place_and_cause(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"", "p:1:1: there are no points"},
        {"x,y\n", "p:2:1: there are no points"},
        {"lat,lon\n1,2\n", "p:1:1: no columns are headed"},
        {"0.5,abc\n1,2\n", "p:1:5: y is 'abc'"},
        {"1,2,3\n", "p:1:1: there are 3 columns"},
        {"x,y,X\n1,2,3\n", "p:1:5: a second column"},
        {"x,y\n1,2\n\n1,abc\n", "p:4:3: y is 'abc'"},
        {"x,y\nnan,2\n", "p:2:1: x is 'nan'"},
        {"x,y\n0x1,2\n", "p:2:1: x is '0x1'"},
        {"x,y\n1e999,2\n", "p:2:1: x is '1e999'"},
        {"x,y\n#N/A,2\n", "p:2:1: x is '#N/A'"},
        {",2\n1,2\n", "p:1:1: x is missing"},
        {"NaN,2\n1,2\n", "p:1:1: x is 'NaN'"},
        {"x;y\n1 25;1\n", "p:2:1: x is '1 25'"},
        {",x,y\nA,1,2\nB,3,4\nTotal,4,6\n,,\n", "p:4:1: this row looks like the total"},
        {",x,y\nA,1,2\nB,3,4\nMean:,2,3", "p:4:1: this row looks like the total"},
        {"x,y\n1,2\n-,-\n", "p:3:1: x is '-'"},
        {"x;y\n1,25.5;1\n", "p:2:1: x is '1,25.5'"},
        {"x,y\n1\n", "p:2:1: y is missing"},
        {"x\ty\n\t1\n", "p:2:1: x is missing"},
        {"x,y\n0,5,0,7\n", "p:2:5: this row has more"},
        {"x,y,note\n1,2,\"a\n3,4,b\n", "p:2:5: this quote"},
        {"x;y\n1.234;0,5\n", "p:2:7: '0,5' has another decimal mark"},
        {"x,y\n\"1,234\",1\n", "p:2:1: this comma may mark decimals or thousands"},
        {"x,y,note\n1,1,\"a\nb\"\n-1.5,0\n",
         "p:4:1: the point (-1.5, 0) is outside the domain, which spans [-1, 2000] x"},
        {"x,y\n77,0\n", "p:2:1: the point (77, 0) is outside the domain, in a hole"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PointList list;
        Error error = {0};
        if (point_list_parse("p", CASES[i][0], PLANE, &list, &error) ||
            strncmp(error.message, CASES[i][1], strlen(CASES[i][1])) != 0)
            fail_msg("%s\nwanted %s\ngot %s", CASES[i][0], CASES[i][1], error.message);
        assert_null(list.coordinates);
    }
}

static void points_in_space_have_three_coordinates(void **state)
{
    (void)state;
    static const char *const TEXTS[] = {"Z;y;u;X\n3,5;2;9;1\n", "1 2 3.5\n", "1,2,3.5"};
    PointList list;
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        assert_true(point_list_parse("p", TEXTS[i], SPACE, &list, &error));
        assert_true(list.count == 1 && list.dimension == 3);
        assert_memory_equal(list.coordinates, ((double[]){1, 2, 3.5}), sizeof(double[3]));
        free(list.coordinates);
    }
    assert_false(point_list_parse("p", "x,y\n1,2\n", SPACE, &list, &error));
    assert_non_null(strstr(error.message, "x, y and z"));
}

static void many_points_come_back_bit_for_bit(void **state)
{
    (void)state;
    enum { NUMBERS = 2000 };
    static char text[32 * NUMBERS];
    double expected[NUMBERS];
    Random random = random_start(3, 0);
    char *end = text;
    for (int i = 0; i < NUMBERS; i++) {
        expected[i] = random_uniform(&random, -1, 1);
        end += sprintf(end, "%.17g%c", expected[i], i % 2 ? '\n' : ',');
    }
    assert_points(text, expected, NUMBERS / 2);
}

static void noise_is_read_or_refused(void **state)
{
    (void)state;
    static const char NOISE[] = "xy0011..,,;;\t \n\n\"#-e[\xC2\xA0";
    Random random = random_start(5, 0);
    for (int trial = 0; trial < 20000; trial++) {
        char text[24] = "x,y\n";
        for (size_t i = trial % 2 ? 4 : 0; i + 1 < sizeof text; i++)
            text[i] = NOISE[random_bits(&random) % sizeof NOISE];
        PointList list;
        Error error = {0};
        bool read = point_list_parse("p", text, PLANE, &list, &error);
        assert_int_equal(error.status, read ? DDELM_OK : DDELM_BAD_INPUT);
        assert_int_equal(list.count > 0, read);
        free(list.coordinates);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_gives_the_same_points),
        cmocka_unit_test(mistakes_get_their_place_and_cause),
        cmocka_unit_test(points_in_space_have_three_coordinates),
        cmocka_unit_test(many_points_come_back_bit_for_bit),
        cmocka_unit_test(noise_is_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
