/* Gmsh's script for a sketch. It holds numbers only, and every stroke as one straight edge. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "domain/tiling.h"

enum { SIZE_CLASSES = 64 };
/* How fast triangles grow with their distance from small ones. */
static const double INNER_GRADING = 1;

Point script_point(const Domain *domain, Point point)
{
    Point origin = {domain->lower[0], domain->lower[1]};
    return moved((Point){0}, 1 / domain_extent(domain), minus(point, origin));
}

static void write_strokes(FILE *script, const Sketch *sketch)
{
    for (int v = 0; v < sketch->vertex_count; v++) {
        Point point = script_point(sketch->domain, sketch->vertices[v]);
        fprintf(script, "Point(%d) = {%.17g, %.17g, 0};\n", v + 1, point.x, point.y);
    }
    for (int s = 0; s < sketch->stroke_count; s++) {
        const Stroke *stroke = &sketch->strokes[s];
        fprintf(script, "Line(%d) = {%d, %d};\n", s + 1, stroke->ends[stroke->is_reversed] + 1,
                stroke->ends[!stroke->is_reversed] + 1);
    }
    fprintf(script, "Transfinite Curve{1:%d} = 2;\n", sketch->stroke_count);
}

/* `leaving` has room for the boundary's stroke from each vertex, counted from 1. */
static void write_surface(FILE *script, const Sketch *sketch, int *leaving)
{
    int leftmost = 0, loops = 0;
    for (int s = 0; s < sketch->stroke_count; s++) {
        const Stroke *stroke = &sketch->strokes[s];
        int start = stroke->ends[stroke->is_reversed];
        if (stroke->side == NO_SIDE)
            continue;
        leaving[start] = s + 1;
        if (!leaving[leftmost] || sketch->vertices[start].x < sketch->vertices[leftmost].x)
            leftmost = start;
    }
    /* The outer loop must be the first. */
    for (int i = 0; i < sketch->vertex_count; i++) {
        int vertex = (leftmost + i) % sketch->vertex_count;
        if (!leaving[vertex])
            continue;
        fprintf(script, "Curve Loop(%d) = {", ++loops);
        while (leaving[vertex]) {
            int line = leaving[vertex];
            const Stroke *stroke = &sketch->strokes[line - 1];
            leaving[vertex] = 0;
            vertex = stroke->ends[!stroke->is_reversed];
            fprintf(script, "%d%s", line, leaving[vertex] ? ", " : "};\n");
        }
    }
    fprintf(script, "Plane Surface(1) = {1:%d};\n", loops);
    for (int s = 0; s < sketch->stroke_count; s++)
        if (sketch->strokes[s].side == NO_SIDE)
            fprintf(script, "Curve{%d} In Surface{1};\n", s + 1);
}

/* Sizes grow with the distance from short strokes. Gmsh would carry them across the domain. Class
 * c has the vertices whose strokes are about size / √2^c long. */
static void write_sizes(FILE *script, const Sketch *sketch, double size, int *classes)
{
    for (int s = 0; s < sketch->stroke_count; s++) {
        const Stroke *stroke = &sketch->strokes[s];
        double own = fmin(2 * log2(size / curve_length(&stroke->curve)), SIZE_CLASSES - 1);
        for (int end = 0; end < 2; end++)
            classes[stroke->ends[end]] = max_int(classes[stroke->ends[end]], (int)own);
    }
    double largest = size / domain_extent(sketch->domain);
    int fields = 0;
    for (int c = 1; c < SIZE_CLASSES; c++) {
        int members = 0;
        for (int v = 0; v < sketch->vertex_count; v++) {
            if (classes[v] != c)
                continue;
            if (members++ == 0)
                fprintf(script, "Field[%d] = Distance;\nField[%d].PointsList = {%d", fields + 1,
                        fields + 1, v + 1);
            else
                fprintf(script, ", %d", v + 1);
        }
        if (members == 0)
            continue;
        double least = largest * exp2(-c / 2.0);
        fields += 2;
        fprintf(script, "};\nf = %d;\nField[f] = Threshold;\nField[f].InField = f - 1;\n", fields);
        fprintf(script, "Field[f].SizeMin = %.6g;\nField[f].SizeMax = %.6g;\n", least, largest);
        fprintf(script, "Field[f].DistMin = %.6g;\nField[f].DistMax = %.6g;\n", least / 2,
                least / 2 + (largest - least) / INNER_GRADING);
    }
    if (fields > 0)
        fprintf(script, "Field[f + 1] = Min;\nField[f + 1].FieldsList = {2:f:2};\n"
                        "Background Field = f + 1;\n");
    fprintf(script, "Mesh.MeshSizeMax = %.6g;\n", largest);
}

char *sketch_script(const Sketch *sketch, double size, Arena *arena)
{
    int *leaving = ARENA_NEW(arena, int, sketch->vertex_count);
    int *classes = ARENA_NEW(arena, int, sketch->vertex_count);
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return NULL;
    locale_t host_locale = uselocale(c_locale);
    char *text = NULL;
    size_t length;
    FILE *script = leaving && classes ? open_memstream(&text, &length) : NULL;
    if (script) {
        fputs("Geometry.AutoCoherence = 0;\nGeometry.Tolerance = 1e-12;\nMesh.Algorithm = 6;\n"
              "Mesh.MeshSizeExtendFromBoundary = 0;\nMesh.MeshSizeFromPoints = 0;\n"
              "Mesh.LcIntegrationPrecision = 1e-3;\n",
              script);
        write_strokes(script, sketch);
        write_surface(script, sketch, leaving);
        write_sizes(script, sketch, size, classes);
        bool is_whole = !ferror(script);
        if (fclose(script) != 0 || !is_whole) {
            free(text);
            text = NULL;
        }
    }
    uselocale(host_locale);
    freelocale(c_locale);
    return text;
}
