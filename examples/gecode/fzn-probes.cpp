// Gecode's depth-first search on a FlatZinc satisfaction problem, with probes for `tailcut run`.
// Gecode's own `fzn-gecode` prints nothing while it searches, so there would be nothing to watch.
// On SIGUSR1 it begins again with other random choices, for `tailcut run --in-place`.
//
//   c++ -O2 -o fzn-probes fzn-probes.cpp -lgecode{flatzinc,driver,search,int,kernel,support}
//   ./fzn-probes -r SEED model.fzn

#include <algorithm>
#include <chrono>
#include <climits>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <memory>

#include <gecode/flatzinc.hh>

using namespace Gecode;
using FlatZinc::FlatZincSpace;
using Clock = std::chrono::steady_clock;

static volatile std::sig_atomic_t must_restart = false;

// Prints a line every half millisecond, about the nodes that the search has copied since the last.
// Gecode's own tracer would see every node, but slows the search down by a sixth.
class Probes : public Search::Stop {
  int run;
  Search::Statistics statistics;
  Clock::time_point due;
  int copies = 0, sum = 0, least = INT_MAX, most = 0;

public:
  explicit Probes(int run) : run(run) {}

  bool stop(const Search::Statistics& now, const Search::Options&) override {
    statistics = now;
    return must_restart;
  }

  void observe(const FlatZincSpace& node) {
    int fixed = 0, variables = node.iv.size() + node.bv.size();
    for (const IntVar& variable : node.iv) fixed += variable.assigned();
    for (const BoolVar& variable : node.bv) fixed += variable.assigned();
    copies++, sum += fixed, least = std::min(least, fixed), most = std::max(most, fixed);
    if (Clock::now() < due) return;

    double bits = 0;
    for (const IntVar& variable : node.iv) bits += std::log2(variable.size());
    std::printf("%% probe run=%d nodes=%lu backtracks=%lu levels=%lu fixed=%.1f/%d least_fixed=%d/%d most_fixed=%d/%d bits=%.1f\n",
                run, statistics.node, statistics.fail, statistics.depth, double(sum) / copies, variables,
                least, variables, most, variables, bits / std::max(variables - fixed, 1));
    std::fflush(stdout);
    due = Clock::now() + std::chrono::microseconds(500);
    copies = 0, sum = 0, least = INT_MAX, most = 0;
  }
};

// A node of the search that shows itself to the probes, if there are any, whenever it is copied.
class Node : public FlatZincSpace {
public:
  Probes* probes = nullptr;

  explicit Node(Rnd& random) : FlatZincSpace(random) {}
  Node(Node& other) : FlatZincSpace(other), probes(other.probes) {}

  Space* copy() override {
    if (probes) probes->observe(*this);
    return new Node(*this);
  }
};

int main(int argc, char** argv) try {
  FlatZinc::FlatZincOptions options("fzn-probes");
  options.parse(argc, argv);
  if (argc != 2) throw FlatZinc::Error("usage", "fzn-probes -r SEED FILE.fzn");

  FlatZinc::Printer printer;
  Rnd random(options.seed());
  auto root = std::make_unique<Node>(random);
  if (!FlatZinc::parse(argv[1], printer, std::cerr, root.get(), random)) return EXIT_FAILURE;
  if (root->method() != FlatZincSpace::SAT) throw FlatZinc::Error(argv[1], "it has an objective");
  root->createBranchers(printer, root->solveAnnotations(), options, false);
  root->shrinkArrays(printer);

  std::signal(SIGUSR1, [](int) { must_restart = true; });
  // All nodes share one random generator, so each run from the root draws other values.
  for (int run = 0;; run++) {
    must_restart = false;
    Probes probes(run);
    Search::Options search;
    if (std::getenv("TAILCUT_PROBES")) search.stop = root->probes = &probes;
    DFS<FlatZincSpace> engine(root.get(), search);
    std::unique_ptr<FlatZincSpace> solution(engine.next());
    if (engine.stopped()) continue;
    if (solution) solution->print(std::cout, printer);
    std::cout << (solution ? "----------" : "=====UNSATISFIABLE=====") << std::endl;
    return EXIT_SUCCESS;
  }
} catch (const FlatZinc::Error& error) {
  std::cerr << error.toString() << std::endl;
  return EXIT_FAILURE;
}
