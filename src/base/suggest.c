#include "base/suggest.h"

#include <stdbool.h>
#include <string.h>

#include "base/numbers.h"

enum { LONGEST_WORD = 64, MOST_EDITS = 3 };

/* Not tolower, which follows the locale. */
static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool same_letter(char a, char b)
{
    return lower_case(a) == lower_case(b);
}

/* Counts insertions, deletions, replacements and swaps of neighbours. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int edits[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                best = min_int(edits[i - 1][j], edits[i][j - 1]) + 1;
                best = min_int(best, edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = min_int(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    }
    return edits[a_length][b_length];
}

const char *suggest_name(const char *word, const char *const *names, size_t count)
{
    size_t word_length = strlen(word);
    const char *closest = NULL;
    int fewest = MOST_EDITS + 1;
    for (size_t i = 0; i < count && word_length <= LONGEST_WORD; i++) {
        size_t name_length = strlen(names[i]);
        if (name_length > LONGEST_WORD)
            continue;
        int edits = edit_distance(word, (int)word_length, names[i], (int)name_length);
        /* Close means that at least two letters in three are right. */
        if (edits < fewest && 3 * edits <= max_int((int)word_length, (int)name_length)) {
            closest = names[i];
            fewest = edits;
        }
    }
    return closest;
}
