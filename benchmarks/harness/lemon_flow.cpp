// Reads n, m, n supplies and then m times `tail head capacity cost`. Prints the seconds and the least cost of LEMON's
// network simplex, and then those of its cost scaling.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <ctime>
#include <iostream>

using Graph = lemon::SmartDigraph;

template <class Solver> void run(const Graph& graph, const Graph::NodeMap<int>& supply,
                                 const Graph::ArcMap<int>& capacity, const Graph::ArcMap<long long>& cost) {
    Solver solver(graph);
    solver.supplyMap(supply).upperMap(capacity).costMap(cost);
    const std::clock_t started = std::clock();
    const bool solved = solver.run() == Solver::OPTIMAL;
    std::cout << double(std::clock() - started) / CLOCKS_PER_SEC << ' ';
    std::cout << (solved ? std::to_string(solver.totalCost()) : "nan") << '\n';
}

int main() {
    std::ios::sync_with_stdio(false);
    int n, m;
    std::cin >> n >> m;
    Graph graph;
    Graph::NodeMap<int> supply(graph);
    Graph::ArcMap<int> capacity(graph);
    Graph::ArcMap<long long> cost(graph);
    for (int k = 0; k < n; ++k) std::cin >> supply[graph.addNode()];
    for (int k = 0, tail, head; k < m; ++k) {
        std::cin >> tail >> head;
        const Graph::Arc arc = graph.addArc(graph.nodeFromId(tail), graph.nodeFromId(head));
        std::cin >> capacity[arc] >> cost[arc];
    }
    run<lemon::NetworkSimplex<Graph, int, long long>>(graph, supply, capacity, cost);
    run<lemon::CostScaling<Graph, int, long long>>(graph, supply, capacity, cost);
}
