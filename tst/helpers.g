# Seeded random groups, and answers about them that owe nothing to HugeGrp.

# GAP's own algorithms need these, and a batch run loads no package unasked.
Perform(["primgrp", "smallgrp", "transgrp"], name -> LoadPackage(name, false));

HugeTest := rec();

HugeTest.Seed := function(seed)
  Reset(GlobalMersenneTwister, seed);
  Reset(GlobalRandomSource, seed);
end;

HugeTest.RandomPerm := n -> Random(SymmetricGroup(n));

# A few random elements of `G`, some of them powered so that they generate less.
HugeTest.RandomElements := function(G)
  return List([1 .. Random([1, 2, 2, 2, 3, 3, 8])], function(_)
    local x;
    x := PseudoRandom(G);
    return x ^ Random([1, Random(DivisorsInt(Order(x)))]);
  end);
end;

HugeTest.RandomPermGroup := function()
  local small, parent, shuffle;
  small := {} -> Random([SymmetricGroup, SymmetricGroup, AlternatingGroup, n -> CyclicGroup(IsPermGroup, n)])(Random(2, 5));
  parent := Random([{} -> SymmetricGroup(Random(2, 40)),
                    {} -> WreathProduct(small(), small()),
                    {} -> WreathProductProductAction(small(), SymmetricGroup(3)),
                    {} -> DirectProduct(small(), small(), WreathProduct(small(), small())),
                    {} -> AbelianGroup(IsPermGroup, List([1 .. 6], _ -> Random(2, 9))),
                    {} -> SylowSubgroup(SymmetricGroup(Random(9, 32)), Random([2, 3])),
                    {} -> PGL(Random(2, 3), Random([3, 4, 5, 7, 8]))])();
  shuffle := HugeTest.RandomPerm(LargestMovedPoint(parent) + 3);
  return Group(OnTuples(HugeTest.RandomElements(Group(GeneratorsOfGroup(parent), ())), shuffle));
end;

# A random element of GL(n, q) whose entries vanish unless `allowed(i, j)`.
HugeTest.Patterned := function(n, q, allowed)
  local m;
  repeat
    m := List([1 .. n], i -> List([1 .. n], j -> Random(GF(q)) * Number([1], _ -> allowed(i, j))));
  until RankMat(m) = n;
  return m;
end;

# In a space small enough for HugeTest.OnVectors.
HugeTest.RandomMatrixGroup := function()
  local q, n, cut, any, element, basis;
  q := Random([2, 2, 2, 3, 3, 4, 5, 7, 8, 9, 16, 25, 257]);
  n := Random(1, LogInt(700, q));
  cut := Random(1, n);
  any := HugeTest.Patterned(n, q, ReturnTrue);
  element := Random([{} -> HugeTest.Patterned(n, q, ReturnTrue),
                     {} -> HugeTest.Patterned(n, q, {i, j} -> i <= cut or j > cut),
                     {} -> HugeTest.Patterned(n, q, {i, j} -> (i <= cut) = (j <= cut)),
                     {} -> HugeTest.Patterned(n, q, \=) * PermutationMat(HugeTest.RandomPerm(n), n, GF(q)),
                     {} -> HugeTest.Patterned(n, q, \=),
                     {} -> HugeTest.Patterned(n, q, {i, j} -> i <= j) ^ (q - 1),
                     {} -> Random(GeneratorsOfGroup(GL(n, q))) * any ^ Random(0, 1),
                     {} -> any ^ Random(1, 30) * Z(q) ^ Random(0, 3)]);
  basis := HugeTest.Patterned(n, q, ReturnTrue);
  return Group(List(HugeTest.RandomElements(Group(List([1 .. 6], _ -> element()))), x -> x ^ basis));
end;

HugeTest.Acting := {x, sorted, act} -> PermList(List(sorted, point -> PositionSorted(sorted, act(point, x))));

# The action of matrices like those of `G` on all vectors, so that GAP's permutation groups can judge.
HugeTest.OnVectors := function(G)
  local vectors;
  vectors := Set(Elements(FieldOfMatrixGroup(G) ^ DimensionOfMatrixGroup(G)));
  return x -> HugeTest.Acting(x, vectors, OnRight);
end;

# A record with a random group, its image `judge` under the faithful map `perm`, and a function
# that gives elements of the surrounding group.
HugeTest.RandomCase := function(seed)
  local case;
  HugeTest.Seed(seed);
  if IsEvenInt(seed) then
    case := rec(group := HugeTest.RandomPermGroup(), perm := IdFunc);
    case.outsider := {} -> Random([HugeTest.RandomPerm(LargestMovedPoint(case.group) + 2), (1, 2) ^ HugeTest.RandomPerm(9)]);
  else
    case := rec(group := HugeTest.RandomMatrixGroup());
    case.perm := HugeTest.OnVectors(case.group);
    case.outsider := {} -> RandomInvertibleMat(DimensionOfMatrixGroup(case.group), FieldOfMatrixGroup(case.group));
  fi;
  case.judge := Group(List(GeneratorsOfGroup(case.group), case.perm));
  case.member := {} -> PseudoRandom(case.group);
  return case;
end;

# The seeds for which `check` of a random case is not true.
HugeTest.Failures := {seeds, check} -> Filtered(seeds, seed -> check(HugeTest.RandomCase(seed)) <> true);

HugeTest.ProjectiveLine := function(p)
  local image;
  image := function(x)
    if x = 0 then
      return p;
    elif x = p then
      return 0;
    fi;
    return -1 / x mod p;
  end;
  return [PermList(Concatenation([2 .. p], [1, p + 1])), PermList(List([0 .. p], image) + 1)];
end;

# Disjoint cycles of the given lengths, on the points after `offset`.
HugeTest.Cycles := function(lengths, offset)
  local images, length;
  images := [1 .. offset];
  for length in lengths do
    Append(images, Length(images) + Concatenation([2 .. length], [1]));
  od;
  return PermList(images);
end;

HugeTest.InRandomBasis := function(generators)
  local field, basis;
  field := FieldOfMatrixList(generators);
  basis := ImmutableMatrix(field, RandomInvertibleMat(Length(generators[1]), field));
  return List(generators, x -> x ^ basis);
end;

# The symmetric group of degree `n` on the sums of pairs, over GF(q), in a random basis.
HugeTest.PairsModule := function(n, q)
  local pairs;
  pairs := Combinations([1 .. n], 2);
  return HugeTest.InRandomBasis(List(GeneratorsOfGroup(SymmetricGroup(n)),
                                     x -> PermutationMat(Permutation(x, pairs, OnSets), Length(pairs), GF(q))));
end;

HugeTest.WordValue := {generators, word} -> Product(word, i -> generators[AbsInt(i)] ^ SignInt(i), One(generators[1]));

# The message of the error that `action` raises, or fail.
HugeTest.ErrorOf := function(action)
  local message, saved, outcome;
  message := "";
  saved := [ERROR_OUTPUT, BreakOnError];
  MakeReadWriteGlobal("ERROR_OUTPUT");
  ERROR_OUTPUT := OutputTextString(message, true);
  SetPrintFormattingStatus(ERROR_OUTPUT, false);
  BreakOnError := false;
  outcome := CALL_WITH_CATCH(action, []);
  ERROR_OUTPUT := saved[1];
  BreakOnError := saved[2];
  MakeReadOnlyGlobal("ERROR_OUTPUT");
  if outcome[1] then
    return fail;
  fi;
  return message;
end;

# Prints the error of `action` on `arguments`, with the name of `folder` left out.
HugeTest.PrintError := function(folder, action, arguments...)
  local message;
  message := HugeTest.ErrorOf({} -> CallFuncListWrap(action, arguments));
  # A word to a line, so that GAP breaks none.
  Print(ReplacedString(ReplacedString(message, Filename(folder, ""), "folder/"), " ", "\n"));
end;

# The value of `action()`, with even the smallest groups handed over after UseHugeGrp.
HugeTest.HandingAllOver := function(action)
  local small, outcome;
  small := HUGEGRP.Small;
  HUGEGRP.Small := rec(degree := 0, vectors := 0, orbit := 0, backtrack := 0);
  outcome := CALL_WITH_CATCH(action, []);
  HUGEGRP.Small := small;
  if not outcome[1] then
    JUMP_TO_CATCH(outcome[2]);
  fi;
  return outcome[2];
end;
