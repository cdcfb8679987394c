# E6(2), built from its root system: its order, and an involution centralizer.

Demo := rec();

# The simple root elements and their opposites on the 27 weights of the minuscule module.
Demo.Generators := function()
  local edges, cartan, weights, rootElement;
  edges := [[1, 3], [3, 4], [2, 4], [4, 5], [5, 6]];
  cartan := List([1 .. 6], i -> List([1 .. 6], j -> 2 * Number([i], k -> k = j) - Number(edges, edge -> edge = Set([i, j]))));
  weights := Set(Orbit(Group(List([1 .. 6], i -> IdentityMat(6) - TransposedMat([IdentityMat(6)[i]]) * [cartan[i]])), IdentityMat(6)[6]));
  rootElement := root -> ImmutableMatrix(2, Z(2) * List(weights, from -> List(weights, to -> Number([from, from + root], w -> w = to))));
  return List(Concatenation(cartan, -cartan), rootElement);
end;

Demo.Step := function(text, action)
  local start, value;
  Print(text, " ... \c");
  start := NanosecondsSinceEpoch();
  value := action();
  Print("done in ", QuoInt(NanosecondsSinceEpoch() - start, 10 ^ 6), " ms\n");
  return value;
end;

Demo.basis := RandomInvertibleMat(27, GF(2));
Demo.G := Group(List(Demo.Generators(), x -> x ^ Demo.basis));
Print("G is E6(2), as 27x27 matrices over GF(2) in a random basis.\n");

Demo.S := Demo.Step("HugeStabChain(G)", {} -> HugeStabChain(Demo.G));
Print("  basic orbits ", HugeOrbitLengths(Demo.S), "\n  order ", Size(Demo.S), "\n");
if Size(Demo.S) <> 2 ^ 36 * Product([2, 5, 6, 8, 9, 12], degree -> 2 ^ degree - 1) then
  ErrorNoReturn("the order differs from the formula");
fi;
Print("  as the order formula says\n");

Demo.C := Demo.Step("HugeCentralizer(G, a root element)", {} -> HugeCentralizer(Demo.G, Demo.G.1));
Print("  ", Length(GeneratorsOfGroup(Demo.C)), " generators, order ", Size(Demo.C), "\n");
if Size(Demo.C) <> 2 ^ 21 * Size(SL(6, 2)) then
  ErrorNoReturn("the order is not that of 2^(1+20):L6(2)");
fi;
Print("  that of 2^(1+20):L6(2)\n");
