// The peer over odd primes. Usage: fflas PRIME product|echelon DIMENSION REPETITIONS RUNS
// Prints, for each run, the nanoseconds of one product or reduced echelon form of random matrices.
#include <fflas-ffpack/fflas-ffpack.h>
#include <givaro/modular-balanced.h>

#include <chrono>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

template <typename Number> static void measure(int p, bool is_product, size_t n, int repetitions, int runs)
{
    Givaro::ModularBalanced<Number> field(p);
    std::vector<Number> left(n * n), right(n * n), result(n * n);
    std::vector<size_t> rows(n), columns(n);
    std::mt19937 random(1);
    for (auto *matrix : {&left, &right})
        for (Number &entry : *matrix)
            field.init(entry, int64_t(random() % p));
    for (int run = 0; run < runs; run++) {
        auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < repetitions; i++) {
            if (is_product) {
                FFLAS::fgemm(field, FFLAS::FflasNoTrans, FFLAS::FflasNoTrans, n, n, n, field.one, left.data(), n,
                             right.data(), n, field.zero, result.data(), n);
            } else {
                result = left;
                FFPACK::ReducedRowEchelonForm(field, n, n, result.data(), n, rows.data(), columns.data(), false);
            }
        }
        std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
        std::printf("%.0f\n", time.count() / repetitions);
    }
}

int main(int count, char **arguments)
{
    if (count != 6)
        return 2;
    int p = std::stoi(arguments[1]);
    // Single precision is twice as fast, while it holds long sums of products.
    (p < 256 ? measure<float> : measure<double>)(p, std::string(arguments[2]) == "product", std::stoi(arguments[3]),
                                                 std::stoi(arguments[4]), std::stoi(arguments[5]));
}
