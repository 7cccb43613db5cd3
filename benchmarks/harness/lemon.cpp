// Reads n, m and then m times `u v weight`. Prints the seconds that LEMON's matching took, then its edges' positions.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <ctime>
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
    const std::clock_t started = std::clock();
    lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<long long>> matching(graph, weight);
    matching.run();
    std::cout << double(std::clock() - started) / CLOCKS_PER_SEC << '\n';
    for (int k = 0; k < m; ++k)
        if (matching.matching(graph.edgeFromId(k))) std::cout << k << '\n';
}
