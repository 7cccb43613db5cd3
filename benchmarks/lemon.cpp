// Reads n, m and then m times `u v weight`. Prints the seconds that LEMON's matching took, then its edges' positions.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <iostream>

int main() {
    using Graph = lemon::SmartGraph;
    std::ios::sync_with_stdio(false);
    int n, m;
    std::cin >> n >> m;
    Graph graph;
    Graph::EdgeMap<long long> weight(graph);
    for (int k = 0; k < n; ++k) graph.addNode();
    for (int k = 0, u, v; k < m; ++k) {
        std::cin >> u >> v;
        std::cin >> weight[graph.addEdge(graph.nodeFromId(u), graph.nodeFromId(v))];
    }
    auto started = std::chrono::steady_clock::now();
    lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<long long>> matching(graph, weight);
    matching.run();
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count() << '\n';
    for (int k = 0; k < m; ++k)
        if (matching.matching(graph.edgeFromId(k))) std::cout << k << '\n';
}
