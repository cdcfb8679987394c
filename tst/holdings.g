# Every way in which GAP can hold a matrix, and questions whose answers must not depend on it.

HugeTest.Plain := function(x)
  x := StripMemory(x);
  if IsMatrixObj(x) and not IsPlistRep(x) then
    x := Unpack(x);
  fi;
  return List(x, row -> List([1 .. Length(row)], j -> row[j]));
end;

HugeTest.LargerField := q -> q ^ Random(1, Maximum(1, LogInt(256, q)));

HugeTest.Compressed := {q, x} -> ImmutableMatrix(GF(q), HugeTest.Plain(x));

HugeTest.OverLeastField := x -> HugeTest.Compressed(Size(FieldOfMatrixList([HugeTest.Plain(x)])), x);

# Each takes q, and gives a function that turns matrices over GF(q) into one form.
HugeTest.Holdings := rec(
  plain := _ -> matrices -> List(matrices, HugeTest.Plain),
  rows := q -> matrices -> List(matrices, x -> List(HugeTest.Compressed(q, x))),
  least := _ -> matrices -> List(matrices, HugeTest.OverLeastField),
  compressed := q -> matrices -> List(matrices, x -> HugeTest.Compressed(q, x)),
  larger := q -> CallFuncList(size -> matrices -> List(matrices, x -> HugeTest.Compressed(size, x)), [HugeTest.LargerField(q)]),
  mixed := function(q)
    local size;
    size := HugeTest.LargerField(q);
    return matrices -> List(matrices, x -> Random([HugeTest.Plain, HugeTest.OverLeastField, x -> HugeTest.Compressed(size, x)])(x));
  end,
  objects := q -> matrices -> List(matrices, x -> NewMatrix(IsPlistMatrixRep, GF(q), NrCols(x), HugeTest.Plain(x))),
  memory := q -> matrices -> GeneratorsWithMemory(HugeTest.Holdings.larger(q)(matrices)));

if not IsEmpty(PackageInfo("cvec")) and LoadPackage("cvec", false) = true then
  HugeTest.Holdings.cvec := q -> matrices ->
    List(matrices, x -> ValueGlobal("CMat")(List(HugeTest.Plain(x), row -> ValueGlobal("CVec")(row, GF(q)))));
fi;

# What tells the forms apart, by GAP's own filters.
HugeTest.FormOf := function(x)
  if IsObjWithMemory(x) then
    return ["memory", HugeTest.FormOf(StripMemory(x))];
  elif IsGF2MatrixRep(x) or Is8BitMatrixRep(x) then
    return Size(BaseDomain(x));
  elif IsPlistRep(x) then
    return "plain";
  fi;
  return [NameFunction(ConstructingFilter(x)), Size(BaseDomain(x))];
end;

# Each question takes a record with
#   G, judge      a group in some holding, and an isomorphic permutation group
#   perm          from a matrix in any form to the judge
#   member        a function that gives a random member, in a holding of its own
#   subgroup      likewise for a small subgroup: the pair of that and of its image
#   isElement     whether a result is held as the generators are, and has the right memory
#   isSubgroup    whether a result is so held, and has the given image
HugeTest.HeldQuestions := rec(
  random := at -> at.isElement(Random(HugeStabChain(at.G))) and at.member() in HugeStabChain(at.G),
  centralizer := function(at)
    local x, C;
    x := at.member();
    C := HugeCentralizer(at.G, x);
    return at.isSubgroup(C, Centralizer(at.judge, at.perm(x)))
           and (not at.suitsGap or Size(C) > 10 ^ 4 or Product(GeneratorsOfGroup(C), One(C)) in C);
  end,
  conjugator := function(at)
    local x, y, r;
    x := at.member();
    y := at.held(HugeTest.Plain(x) ^ HugeTest.Plain(at.member()));
    r := HugeConjugator(at.G, x, y);
    return at.isElement(r) and at.perm(x) ^ at.perm(r) = at.perm(y);
  end,
  class := function(at)
    local x, orbit;
    x := at.member();
    if Size(at.perm(x) ^ at.judge) > 2000 then
      return true;
    fi;
    orbit := HugeOrbit(at.G, x);
    return orbit[1] = StripMemory(x) and Position(orbit, at.held(Last(orbit))) = Length(orbit)
           and Length(orbit) = Size(at.perm(x) ^ at.judge);
  end,
  subspace := function(at)
    local point, orbit;
    point := at.held(TriangulizedMat(HugeTest.Plain(at.member()){[1 .. Minimum(2, NrRows(One(at.G)))]}));
    if HugeOrbitEstimate(at.G, point, OnSubspacesByCanonicalBasis) > 2000 then
      return true;
    fi;
    orbit := HugeOrbit(at.G, point, OnSubspacesByCanonicalBasis);
    return orbit[1] = StripMemory(point) and Position(orbit, at.held(point)) = 1 and Position(orbit, at.held(Last(orbit))) = Length(orbit);
  end,
  preimage := function(at)
    local map, x, y;
    map := HugePermRep(at.G);
    x := at.member();
    y := PreImagesRepresentative(map, ImagesRepresentative(map, x));
    return at.isElement(y) and HugeTest.Plain(y) = HugeTest.Plain(x);
  end);

# The same for a marked group.
HugeTest.HeldMarkedQuestions := rec(
  membership := function(at)
    local H, x;
    H := at.subgroup();
    x := Random([at.member(), at.held(HugeTest.Plain(H[1].1) ^ 5)]);
    return x in at.G and at.isElement(Random(at.G)) and (x in SubgroupNC(at.G, GeneratorsOfGroup(H[1]))) = (at.perm(x) in H[2]);
  end,
  centralizer := at -> ForAll([at.member()], x -> at.isSubgroup(Centralizer(at.G, x), Centralizer(at.judge, at.perm(x)))),
  ofSubgroup := at -> ForAll([at.subgroup()], H -> at.isSubgroup(Centralizer(at.G, H[1]), Centralizer(at.judge, H[2]))),
  normalizer := at -> ForAll([at.subgroup()], H -> at.isSubgroup(Normalizer(at.G, H[1]), Normalizer(at.judge, H[2]))),
  closure := at -> ForAll([at.subgroup()], H -> at.isSubgroup(NormalClosure(at.G, H[1]), NormalClosure(at.judge, H[2]))),
  truths := at -> ForAll([at.subgroup()], H -> [IsSubset(at.G, H[1]), at.G = H[1], H[1] = at.G, IsNormal(at.G, H[1]), Index(at.G, H[1])]
                                               = [true, at.judge = H[2], at.judge = H[2], IsNormal(at.judge, H[2]), Index(at.judge, H[2])]),
  derived := at -> at.isSubgroup(DerivedSubgroup(at.G), DerivedSubgroup(at.judge)) and at.isSubgroup(Centre(at.G), Centre(at.judge)),
  sylow := at -> ForAll([SylowSubgroup(at.G, 2)], P -> Size(P) = Size(SylowSubgroup(at.judge, 2))
                                                       and at.isSubgroup(P, Group(List(GeneratorsOfGroup(P), at.perm), ()))),
  intersection := function(at)
    local H, K, found;
    H := at.subgroup();
    K := at.subgroup();
    found := Intersection(UseHugeGrp(H[1]), K[1]);
    return Size(found) = Size(Intersection(H[2], K[2])) and ForAll(GeneratorsOfGroup(found), x -> at.perm(x) in K[2] and x in H[1]);
  end,
  conjugacy := function(at)
    local H, x, K, r;
    H := at.subgroup();
    x := HugeTest.Plain(at.member());
    K := Group(at.holding(List(GeneratorsOfGroup(H[1]), y -> HugeTest.Plain(y) ^ x)));
    # GAP compares the two before it calls a method.
    r := RepresentativeAction(at.G, UseHugeGrp(H[1]), K);
    return IsConjugate(at.G, H[1], K) and at.isElement(r) and H[2] ^ at.perm(r) = H[2] ^ at.perm(x);
  end,
  elements := function(at)
    local x, y;
    x := at.member();
    y := Random([at.member(), at.held(HugeTest.Plain(x) ^ HugeTest.Plain(at.member()))]);
    return Set([IsConjugate(at.G, x, y), y in ConjugacyClass(at.G, x)]) = [IsConjugate(at.judge, at.perm(x), at.perm(y))]
           and (not at.suitsGap or Size(at.judge) > 10 ^ 4
                or OrbitLength(at.G, HugeTest.Plain(x)) = Size(at.perm(x) ^ at.judge));
  end);

# Asks one random question about `generators` over GF(`q`) in a random holding, and gives true or says what has failed.
# `perm` takes a compressed member to `judge`.
HugeTest.HoldingAgrees := function(generators, q, judge, perm)
  local at, name, form, isMarked, questions, question, isHandedOver, answer;
  name := Random(Set(RecNames(HugeTest.Holdings)));
  at := rec(G := Group(HugeTest.Holdings.(name)(q)(generators)), judge := judge, perm := x -> perm(HugeTest.Compressed(q, x)));
  form := HugeTest.FormOf(at.G.1);
  # GAP's own methods do not take all forms.
  at.suitsGap := IsInt(form) or form = "plain";
  at.holding := matrices -> HugeTest.Holdings.(Random(Set(RecNames(HugeTest.Holdings))))(q)(matrices);
  at.held := x -> at.holding([HugeTest.Plain(x)])[1];
  at.word := {} -> Product([1 .. Random(1, 12)], _ -> Random(generators));
  at.member := {} -> at.held(at.word());
  at.subgroup := function()
    local words;
    words := List([1 .. Random(1, 2)], _ -> at.word() ^ Random(1, 4));
    return [Group(at.holding(words)), Group(List(words, at.perm))];
  end;
  at.isElement := x -> at.perm(x) in judge and HugeTest.FormOf(x) = form
                       and (not IsObjWithMemory(x)
                            or HugeTest.Plain(ResultOfStraightLineProgram(SLPOfElm(x), generators)) = HugeTest.Plain(x));
  at.isSubgroup := {H, image} -> Size(H) = Size(image) and ForAll(GeneratorsOfGroup(H), at.isElement)
                                 and Group(List(GeneratorsOfGroup(H), at.perm), ()) = image;
  isMarked := Random(1, 3) > 1;
  isHandedOver := not isMarked or Random([true, false]);
  questions := HugeTest.HeldQuestions;
  if isMarked then
    UseHugeGrp(at.G);
    questions := HugeTest.HeldMarkedQuestions;
  fi;
  question := Random(Set(RecNames(questions)));
  HugeTest.lastQuestion := [name, question, isHandedOver];
  if isHandedOver then
    answer := HugeTest.HandingAllOver({} -> questions.(question)(at));
  else
    answer := questions.(question)(at);
  fi;
  if answer then
    return true;
  fi;
  return Concatenation(question, " with the holding ", name);
end;
