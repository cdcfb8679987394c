# E7(2), built from its root system: its order, and an involution centralizer.

Demo := rec();

# The simple root elements and their opposites on the 56 weights of the minuscule module.
Demo.Generators := function()
  local edges, cartan, weights, rootElement;
  edges := [[1, 3], [3, 4], [2, 4], [4, 5], [5, 6], [6, 7]];
  cartan := List([1 .. 7], i -> List([1 .. 7], j -> 2 * Number([i], k -> k = j) - Number(edges, edge -> edge = Set([i, j]))));
  weights := Set(Orbit(Group(List([1 .. 7], i -> IdentityMat(7) - TransposedMat([IdentityMat(7)[i]]) * [cartan[i]])), IdentityMat(7)[7]));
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

Demo.basis := RandomInvertibleMat(56, GF(2));
Demo.G := Group(List(Demo.Generators(), x -> x ^ Demo.basis));
Print("G is E7(2), as 56x56 matrices over GF(2) in a random basis.\n");

Demo.S := Demo.Step("HugeStabChain(G)", {} -> HugeStabChain(Demo.G));
Print("  basic orbits ", HugeOrbitLengths(Demo.S), "\n  order ", Size(Demo.S), "\n");
if Size(Demo.S) <> 2 ^ 63 * Product([2, 6, 8, 10, 12, 14, 18], degree -> 2 ^ degree - 1) then
  ErrorNoReturn("the order differs from the formula");
fi;
Print("  as the order formula says\n");

Demo.C := Demo.Step("HugeCentralizer(G, a root element)", {} -> HugeCentralizer(Demo.G, Demo.G.1));
Print("  ", Length(GeneratorsOfGroup(Demo.C)), " generators, order ", Size(Demo.C), "\n");
if Size(Demo.C) <> 2 ^ 33 * Size(Omega(1, 12, 2)) then
  ErrorNoReturn("the order is not that of 2^(1+32):O12+(2)");
fi;
Print("  that of 2^(1+32):O12+(2)\n");
