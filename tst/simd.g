# Prints seeded results, which etc/check compares between the values of HUGEGRP_SIMD.
ReadPackage("hugegrp", "tst/helpers.g");
HugeTest.Seed(1);
Perform([2, 3, 4, 5, 251], function(q)
  local generators, options, chain;
  generators := HugeTest.PairsModule(12 + 5 * Number([q], IsEvenInt) * Number([q], IsPrimeInt), q);
  options := rec(seed := q);
  chain := HugeStabChain(generators, options);
  Print(Size(chain), HugeOrbitLengths(chain), "\n");
  Print(HexSHA256(String([HugeStrongGenerators(chain), HugeCentralizerElements(generators, generators[2], 2, options)])), "\n");
end);
