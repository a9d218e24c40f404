// The problems of the benchmark, stated for MFEM.
#pragma once

#include <cmath>
#include <fstream>
#include <functional>
#include <mfem.hpp>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

using Point = const mfem::Vector &;
using Field = std::function<double(Point)>;
using Region = std::function<bool(Point)>;

inline bool everywhere(Point)
{
    return true;
}

struct Problem {
    Field diffusion, source, value; // 1, 0 and 0 where empty
    // Parts of the boundary, tested at a facet's middle. On the rest the flux is 0.
    Region held = everywhere, cooled;
    double transfer = 0, ambient = 0;
    Region contains = everywhere; // which cells of a grid belong to the domain
};

// A sum of plane waves. The points of a grid share their x and their y, so the sines are kept.
class RandomField
{
    struct Wave {
        double size, along_x, along_y, phase;
    };
    std::vector<Wave> waves;
    std::unordered_map<long long, std::vector<double>> factors[2];

    const std::vector<double> &factors_at(int axis, double position)
    {
        std::vector<double> &found = factors[axis][std::llround(position * 1e13)];
        if (found.empty())
            for (const Wave &wave : waves) {
                double angle =
                    axis ? wave.along_y * position : wave.along_x * position + wave.phase;
                found.push_back(axis ? cos(angle) : wave.size * sin(angle));
                found.push_back(axis ? sin(angle) : wave.size * cos(angle));
            }
        return found;
    }

  public:
    explicit RandomField(const std::string &path)
    {
        std::ifstream file(path);
        Wave wave;
        for (std::string line; getline(file, line);)
            if (sscanf(line.c_str(), "%lf*sin(%lf*x %lf*y %lf)", &wave.size, &wave.along_x,
                       &wave.along_y, &wave.phase) == 4)
                waves.push_back(wave);
        if (waves.empty())
            throw std::runtime_error("there are no waves in " + path);
    }

    double operator()(Point x)
    {
        const std::vector<double> &a = factors_at(0, x[0]), &b = factors_at(1, x[1]);
        double sum = 0;
        for (size_t i = 0; i < a.size(); i++)
            sum += a[i] * b[i];
        return sum;
    }
};

inline Problem eigenfunction(double eigenvalue, Field u)
{
    return {.source = [=](Point x) { return eigenvalue * u(x); }, .value = u};
}

constexpr double MM = 1e-3;

inline Problem board()
{
    auto is_part = [](Point x) {
        return x[2] > 1.6 * MM && fmax(fabs(x[0] - 25 * MM), fabs(x[1] - 25 * MM)) < 5 * MM;
    };
    return {.diffusion = [](Point x) { return x[2] > 1.6 * MM ? 390 : 0.3; },
            .source = [=](Point x) { return is_part(x) / (3.5 * MM * MM * MM); },
            .held = nullptr,
            .cooled = everywhere,
            .transfer = 10,
            .ambient = 25};
}

inline Problem die()
{
    auto is_central = [](Point x) { return fmax(fabs(x[0]), fabs(x[1])) < 5 * MM; };
    auto diffusion = [=](Point x) {
        return x[2] < 5 * MM ? 390 : !is_central(x) ? 0.026 : x[2] < 5.025 * MM ? 3 : 130;
    };
    return {.diffusion = diffusion,
            .source = [=](Point x) { return (is_central(x) && x[2] > 5.025 * MM) / pow(MM, 3); },
            .held = nullptr,
            .cooled = [](Point x) { return x[2] < 1e-13; },
            .transfer = 3000,
            .ambient = 25};
}

inline Problem bracket()
{
    // A facet on a bore is a chord, so its middle lies within the radius.
    return {.value = [](Point x) { return x[0] < 50; },
            .held = [](Point x) { return hypot(fabs(x[0] - 50) - 30, x[1] - 20) < 6.001; }};
}

inline Problem load_problem(const std::string &name, const std::string &paper_folder)
{
    auto one = [](Point) { return 1.0; };
    if (name == "waves")
        return eigenfunction(29000, [](Point x) { return sin(130 * x[0]) * cos(110 * x[1]); });
    if (name == "cube")
        return eigenfunction(224,
                             [](Point x) { return sin(12 * x[0]) * cos(9 * x[1]) * exp(x[2]); });
    if (name == "fine-square")
        return eigenfunction(4 * M_PI * M_PI - 1,
                             [](Point x) { return sin(2 * M_PI * x[0]) * exp(x[1]); });
    if (name == "grf32")
        return {.source = RandomField(paper_folder + "/grf32.yaml")};
    if (name == "rho32")
        return {.diffusion = [field = RandomField(paper_folder + "/rho32.yaml")](
                                 Point x) mutable { return tanh(field(x)) + 1.1; },
                .source = one};
    if (name == "fichera")
        return {.source = one, .contains = [](Point x) { return x.Min() < 0; }};
    if (name == "board")
        return board();
    if (name == "die")
        return die();
    if (name == "bracket2" || name == "bracket3")
        return bracket();
    throw std::runtime_error("there is no problem " + name);
}
