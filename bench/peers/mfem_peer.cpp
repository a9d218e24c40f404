// The MFEM peer. bench/race/peer.py starts it, and describes the requests and the answers.
// usage: mfem_peer PROBLEM POINTS.csv FOLDER-OF-THE-RANDOM-FIELDS
#include <iostream>
#include <map>
#include <memory>
#include <sstream>

#include "mfem_meshes.hpp"

using namespace mfem;
using Request = std::map<std::string, std::string>;

// At a point that no element holds.
constexpr double MISSING = -1e300;

static std::vector<double> numbers_in(const std::string &text)
{
    std::vector<double> numbers;
    std::istringstream stream(text);
    for (std::string word; getline(stream, word, ',');)
        numbers.push_back(std::stod(word));
    return numbers;
}

// Empty at the end of the input. Collective.
static Request next_request()
{
    std::string line;
    if (Mpi::Root())
        getline(std::cin, line);
    int length = int(line.size());
    MPI_Bcast(&length, 1, MPI_INT, 0, MPI_COMM_WORLD);
    line.resize(length);
    MPI_Bcast(line.data(), length, MPI_CHAR, 0, MPI_COMM_WORLD);
    Request request;
    std::istringstream stream(line);
    for (std::string key; getline(stream, key, '=');)
        getline(stream, request[key], '\t');
    return request;
}

static ParMesh make_mesh(const Problem &problem, const Request &request)
{
    std::vector<std::vector<double>> cuts;
    for (const char *axis : {"x", "y", "z"})
        if (request.count(axis))
            cuts.push_back(numbers_in(request.at(axis)));
    Mesh whole = cuts.empty() ? Mesh(request.at("file")) : grid(cuts, problem.contains);
    mark_sides(whole, problem);
    return ParMesh(MPI_COMM_WORLD, whole);
}

static std::unique_ptr<Solver> preconditioner(const std::string &name, ParBilinearForm &form,
                                              OperatorPtr &matrix, const Array<int> &held)
{
    if (name == "free-jacobi")
        return std::make_unique<OperatorJacobiSmoother>(form, held);
    if (name == "free-lor") {
        auto low_order = std::make_unique<LORSolver<HypreBoomerAMG>>(form, held);
        low_order->GetSolver().SetPrintLevel(0);
        return low_order;
    }
    if (name == "condensed-ssor")
        return std::make_unique<HypreSmoother>(*matrix.As<HypreParMatrix>(), HypreSmoother::l1GS);
    if (name != "condensed-amg")
        throw std::runtime_error("there is no solver " + name);
    auto multigrid = std::make_unique<HypreBoomerAMG>(*matrix.As<HypreParMatrix>());
    multigrid->SetPrintLevel(0);
    return multigrid;
}

// The problem is a copy, so that no run profits from the sines that another has kept.
static void solve(Problem problem, const Request &request, ParGridFunction &u)
{
    ParFiniteElementSpace &space = *u.ParFESpace();
    Mesh &mesh = *space.GetMesh();
    const std::string solver = request.at("solver");
    const int order = space.GetMaxElementOrder();
    const Geometry::Type shape = mesh.GetTypicalElementGeometry();
    const bool is_grid = Geometry::IsTensorProduct(shape);
    Array<int> held_sides = marker_of(mesh, HELD), cooled_sides = marker_of(mesh, COOLED), held;
    space.GetEssentialTrueDofs(held_sides, held);
    FunctionCoefficient diffusion(problem.diffusion), source(problem.source), value(problem.value);
    ConstantCoefficient transfer(problem.transfer), inflow(problem.transfer * problem.ambient);

    ParLinearForm load(&space);
    ParBilinearForm form(&space);
    // The least rule that keeps the order of convergence.
    const IntegrationRule *rule = &IntRules.Get(shape, is_grid ? 2 * order + 1 : 2 * order - 2);
    form.AddDomainIntegrator(problem.diffusion ? new DiffusionIntegrator(diffusion, rule)
                                               : new DiffusionIntegrator(rule));
    if (problem.source)
        load.AddDomainIntegrator(new DomainLFIntegrator(source));
    if (problem.cooled) {
        form.AddBoundaryIntegrator(new MassIntegrator(transfer), cooled_sides);
        load.AddBoundaryIntegrator(new BoundaryLFIntegrator(inflow), cooled_sides);
    }
    load.UseFastAssembly(is_grid && !problem.cooled);
    load.Assemble();
    if (solver.starts_with("condensed"))
        form.EnableStaticCondensation();
    else
        form.SetAssemblyLevel(AssemblyLevel::PARTIAL);
    form.Assemble();
    u = 0;
    if (problem.value)
        u.ProjectBdrCoefficient(value, held_sides);

    OperatorPtr matrix;
    Vector unknowns, right_side;
    form.FormLinearSystem(held, u, load, matrix, unknowns, right_side);
    std::unique_ptr<Solver> inverse = preconditioner(solver, form, matrix, held);
    CGSolver cg(MPI_COMM_WORLD);
    cg.SetRelTol(std::stod(request.at("tolerance")));
    cg.SetMaxIter(5000);
    cg.SetOperator(*matrix);
    cg.SetPreconditioner(*inverse);
    cg.Mult(right_side, unknowns);
    form.RecoverFEMSolution(unknowns, load, u);
}

// Mesh::FindPoints looks only near the nearest centre, and so misses points of a graded grid.
static std::vector<double> sample(const ParGridFunction &u, std::vector<std::vector<double>> points)
{
    Mesh &mesh = *u.FESpace()->GetMesh();
    const int dimension = mesh.Dimension();
    std::vector<double> values(points.size(), MISSING);
    DenseMatrix corners;
    for (int element = 0; element < mesh.GetNE(); element++) {
        mesh.GetPointMatrix(element, corners);
        double low[3], high[3];
        for (int axis = 0; axis < dimension; axis++) {
            Vector along;
            corners.GetRow(axis, along);
            low[axis] = along.Min() - 1e-12, high[axis] = along.Max() + 1e-12;
        }
        for (size_t i = 0; i < points.size(); i++) {
            bool is_near = values[i] == MISSING;
            for (int axis = 0; is_near && axis < dimension; axis++)
                is_near = low[axis] <= points[i][axis] && points[i][axis] <= high[axis];
            if (!is_near)
                continue;
            InverseElementTransformation back(mesh.GetElementTransformation(element));
            back.SetSolverType(InverseElementTransformation::Newton);
            back.SetPrintLevel(-1);
            IntegrationPoint local;
            back.Transform(Vector(points[i].data(), dimension), local);
            if (Geometry::CheckPoint(mesh.GetElementGeometry(element), local, 1e-8))
                values[i] = u.GetValue(element, local);
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, values.data(), int(values.size()), MPI_DOUBLE, MPI_MAX,
                  MPI_COMM_WORLD);
    return values;
}

static void answer(const Problem &problem, const Request &request,
                   const std::vector<std::vector<double>> &points)
{
    // Not timed: it tabulates every shape of cell, and for pyramids that can outlast the solve.
    const int dimension = int(points[0].size()), cheapest_pyramids = 0;
    H1_FECollection elements(std::stoi(request.at("order")), dimension, BasisType::GaussLobatto,
                             cheapest_pyramids);
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    ParMesh mesh = make_mesh(problem, request);
    ParFiniteElementSpace space(&mesh, &elements);
    ParGridFunction u(&space);
    solve(problem, request, u);
    MPI_Barrier(MPI_COMM_WORLD);
    const double seconds = MPI_Wtime() - start;

    const long long unknowns = space.GlobalTrueVSize();
    const std::vector<double> values = sample(u, points);
    if (!Mpi::Root())
        return;
    printf(R"({"version": "%s", "seconds": %g, "unknowns": %lld, "values": [)", MFEM_VERSION_STRING,
           seconds, unknowns);
    for (size_t i = 0; i < values.size(); i++)
        printf("%s%.17g", i ? ", " : "", values[i]);
    puts("]}");
    fflush(stdout);
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        std::cerr << "usage: mfem_peer PROBLEM POINTS.csv FOLDER-OF-THE-RANDOM-FIELDS\n";
        return 2;
    }
    Mpi::Init();
    Hypre::Init();
    mfem::out.Disable(); // Standard output is for the answers.
    const Problem problem = load_problem(argv[1], argv[3]);
    std::vector<std::vector<double>> points;
    std::ifstream file(argv[2]);
    std::string line;
    for (getline(file, line); getline(file, line);)
        points.push_back(numbers_in(line));
    for (Request request; !(request = next_request()).empty();)
        answer(problem, request, points);
}
