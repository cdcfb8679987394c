# How GAP holds an element. One matrix may be a plain list, compressed over any field that has its entries, a matrix object,
# or any of those with memory. GAP takes most of these forms to differ, and only a plain list equals the other lists.
# So results take the form of the generators, and comparisons here go by the entries.
#
# A holding is a record with the `size` of the field of compression, or with an object as the `model`, or empty for plain lists.

HUGEGRP.Stripped := function(x)
  if IsObjWithMemory(x) then
    return StripMemory(x);
  fi;
  return x;
end;

HUGEGRP.IsCompressed := x -> IsGF2MatrixRep(x) or Is8BitMatrixRep(x) or IsGF2VectorRep(x) or Is8BitVectorRep(x);

HUGEGRP.IsOwnKind := x -> (IsMatrixObj(x) or IsVectorObj(x)) and not IsPlistRep(x) and not HUGEGRP.IsCompressed(x);

# The entries of a vector in any form, as a list; or fail.
HUGEGRP.EntriesOf := function(object)
  if IsVectorObj(object) and HUGEGRP.IsOwnKind(object) then
    object := Unpack(object);
  fi;
  if IsList(object) and IsSmallList(object) and IsDenseList(object) and not IsEmpty(object) and IsScalar(object[1])
      and not IsList(object[1]) and not IsVectorObj(object[1]) and not IsMatrixObj(object[1]) then
    return object;
  fi;
  return fail;
end;

# The rows of a matrix in any form, as lists that may differ in length; or fail.
HUGEGRP.RaggedRowsOf := function(object)
  local rows;
  object := HUGEGRP.Stripped(object);
  if IsMatrixObj(object) and HUGEGRP.IsOwnKind(object) then
    object := Unpack(object);
  fi;
  if not IsList(object) or not IsSmallList(object) or not IsDenseList(object) or IsEmpty(object)
      or HUGEGRP.EntriesOf(object[1]) = fail then
    return fail;
  fi;
  rows := List([1 .. Length(object)], i -> HUGEGRP.EntriesOf(object[i]));
  if ForAny(rows, IsBool) then
    return fail;
  fi;
  return rows;
end;

# Likewise, but fail unless they have one length.
HUGEGRP.RowsOf := function(object)
  local rows;
  rows := HUGEGRP.RaggedRowsOf(object);
  if rows = fail or ForAny(rows, row -> Length(row) <> Length(rows[1])) then
    return fail;
  fi;
  return rows;
end;

# A form of an element or a point in which `=` goes by the entries.
HUGEGRP.Comparable := function(x)
  local lists;
  if IsGF2VectorRep(x) or Is8BitVectorRep(x) or IsInt(x) then
    return x;
  fi;
  lists := HUGEGRP.EntriesOf(x);
  if lists = fail then
    lists := HUGEGRP.RowsOf(x);
  fi;
  if lists = fail then
    return HUGEGRP.Stripped(x);
  fi;
  return lists;
end;

HUGEGRP.AreSame := {x, y} -> HUGEGRP.Comparable(x) = HUGEGRP.Comparable(y);

HUGEGRP.AreSameLists := {a, b} -> IsIdenticalObj(a, b) or List(a, HUGEGRP.Comparable) = List(b, HUGEGRP.Comparable);

HUGEGRP.IsAmong := {x, elements} -> ForAny(elements, y -> HUGEGRP.AreSame(x, y));

# The size of the field over which a vector, or the first row of a matrix, is compressed; or fail.
HUGEGRP.CompressionOf := function(x)
  if IsGF2VectorRep(x) or IsGF2MatrixRep(x) then
    return 2;
  elif Is8BitVectorRep(x) then
    return Q_VEC8BIT(x);
  elif (Is8BitMatrixRep(x) or IsPlistRep(x)) and IsBound(x[1]) and IsList(x[1]) then
    return HUGEGRP.CompressionOf(x[1]);
  fi;
  return fail;
end;

# That of GAP's own matrices over the field of this size.
HUGEGRP.HoldingOverField := function(size)
  if size > 256 then
    return rec();
  fi;
  return rec(size := size);
end;

# The holding that suits all of `objects`, which are matrices or vectors.
HUGEGRP.HoldingOf := function(objects)
  local first, sizes, p, degrees, field;
  objects := List(objects, HUGEGRP.Stripped);
  first := objects[1];
  if ForAll(objects, x -> HUGEGRP.IsOwnKind(x) and ConstructingFilter(x) = ConstructingFilter(first)
                          and (IsIdenticalObj(BaseDomain(x), BaseDomain(first)) or BaseDomain(x) = BaseDomain(first))) then
    return rec(model := first);
  fi;
  sizes := Set(objects, HUGEGRP.CompressionOf);
  if sizes = [fail] then
    return rec();
  elif Length(sizes) = 1 and ForAll(objects, HUGEGRP.IsCompressed) then
    return rec(size := sizes[1]);
  fi;
  p := SmallestRootInt(sizes[1]);
  degrees := List(Filtered(sizes, IsInt), size -> LogInt(size, p));
  for field in List(HUGEGRP.RowsOfParts(Filtered(objects, x -> not HUGEGRP.IsCompressed(x))), HUGEGRP.FieldOfRows) do
    if field = fail or field[1] <> p then
      return rec();
    fi;
    Add(degrees, field[2]);
  od;
  return HUGEGRP.HoldingOverField(p ^ Lcm(degrees));
end;

HUGEGRP.IsHeldSo := function(holding, x)
  if IsBound(holding.model) then
    return HUGEGRP.IsOwnKind(x) and IsBound(HUGEGRP.HoldingOf([holding.model, x]).model);
  elif IsBound(holding.size) then
    return HUGEGRP.IsCompressed(x) and HUGEGRP.CompressionOf(x) = holding.size;
  fi;
  return IsPlistRep(x) and ForAll(x, IsPlistRep);
end;

# Whether the entries in `rows` allow that holding.
HUGEGRP.CanHold := function(holding, rows)
  local field, domain;
  field := HUGEGRP.FieldOfRows(rows);
  if IsBound(holding.size) then
    return field <> fail and holding.size mod field[1] = 0 and LogInt(holding.size, field[1]) mod field[2] = 0;
  elif not IsBound(holding.model) then
    return true;
  fi;
  domain := BaseDomain(holding.model);
  if field <> fail then
    return IsFFECollection(domain) and Characteristic(domain) = field[1] and DegreeOverPrimeField(domain) mod field[2] = 0;
  fi;
  return ForAll(rows, row -> ForAll(row, entry -> entry in domain));
end;

HUGEGRP.PlainRow := function(row)
  if HUGEGRP.IsCompressed(row) then
    return Unpack(row);
  fi;
  return row;
end;

# The matrix `x` in that holding, with no memory; or as plain lists if its entries do not allow that.
HUGEGRP.Held := function(holding, x)
  local rows;
  x := HUGEGRP.Stripped(x);
  if HUGEGRP.IsHeldSo(holding, x) then
    return x;
  fi;
  rows := HUGEGRP.RowsOf(x);
  if not HUGEGRP.CanHold(holding, rows) then
    holding := rec();
  fi;
  if IsBound(holding.size) then
    return ImmutableMatrix(holding.size, List(rows, row -> HUGEGRP.HeldVector(holding, row)));
  fi;
  rows := List(rows, row -> ShallowCopy(HUGEGRP.PlainRow(row)));
  if IsBound(holding.model) then
    return MakeImmutable(NewMatrix(ConstructingFilter(holding.model), BaseDomain(holding.model), Length(rows[1]), rows));
  fi;
  return MakeImmutable(rows);
end;

# Likewise for a vector. As lists, all of its forms are equal, so it stays as it is for the plain holding.
HUGEGRP.HeldVector := function(holding, vector)
  if IsBound(holding.size) and HUGEGRP.CompressionOf(vector) <> holding.size and HUGEGRP.CanHold(holding, [vector]) then
    vector := List(HUGEGRP.PlainRow(vector), AsInternalFFE);
    ConvertToVectorRep(vector, holding.size);
  elif IsBound(holding.model) and IsVectorObj(holding.model) and HUGEGRP.CanHold(holding, [vector]) then
    vector := Vector(ShallowCopy(HUGEGRP.PlainRow(vector)), holding.model);
  fi;
  return MakeImmutable(vector);
end;

# For the orbit of `point` under matrices with the holding `own`. Its points should equal both that and its images in GAP.
HUGEGRP.HoldingOfPoints := function(own, point)
  local holding;
  if IsList(point) and not HUGEGRP.IsOwnKind(point) and not IsObjWithMemory(point) and HUGEGRP.IsOwnKind(point[1]) then
    # A list of vector objects.
    return HUGEGRP.HoldingOf(point{[1]});
  elif IsDomain(point) then
    holding := HUGEGRP.HoldingOf(HUGEGRP.PartsOf([point]));
  else
    holding := HUGEGRP.HoldingOf([point]);
  fi;
  if not IsBound(own.size) or IsBound(holding.model) or IsGroup(point) then
    return holding;
  elif IsBound(holding.size) and holding.size <> own.size then
    return rec();
  fi;
  return own;
end;

# Groups.

# Set on the groups that HugeGrp has made or marked.
DeclareFilter("HUGEGRP_KeepsHolding");

HUGEGRP.HoldingOfGroup := function(G)
  if not IsBound(G!.HUGEGRP_holding) then
    G!.HUGEGRP_holding := HUGEGRP.HoldingOf(Concatenation(GeneratorsOfGroup(G), [One(G)]));
  fi;
  return G!.HUGEGRP_holding;
end;

# Whether `G` is held over a larger field than its entries need, or has a parent over one. GAP's methods then mix both fields.
HUGEGRP.IsOverSubfield := function(G)
  local size;
  if not IsFFEMatrixGroup(G) or not HasGeneratorsOfGroup(G) or IsBound(HUGEGRP.HoldingOfGroup(G).model) then
    return false;
  fi;
  size := Size(FieldOfMatrixGroup(G));
  if IsBound(HUGEGRP.HoldingOfGroup(G).size) then
    return HUGEGRP.HoldingOfGroup(G).size <> size;
  fi;
  return HasParent(G) and IsFFEMatrixGroup(Parent(G)) and Size(FieldOfMatrixGroup(Parent(G))) <> size;
end;

# As GroupWithGenerators, with all elements in one holding.
HUGEGRP.NewGroup := function(generators, one)
  local holding, group;
  generators := Concatenation(generators, [one]);
  if HUGEGRP.MemoryOf(generators) = fail then
    generators := List(generators, HUGEGRP.Stripped);
    if not HUGEGRP.IsAnyPerm(one) then
      holding := HUGEGRP.HoldingOf(generators);
      generators := List(generators, x -> HUGEGRP.Held(holding, x));
    fi;
  fi;
  one := Remove(generators);
  if IsFFECollColl(one) and not HUGEGRP.IsCompressed(one) then
    # GroupWithGenerators may compress these over the field of their entries.
    group := ObjectifyWithAttributes(rec(), NewType(FamilyObj([one]), IsGroup and IsFinite and IsAttributeStoringRep),
                                     GeneratorsOfMagmaWithInverses, Immutable(generators), One, Immutable(one));
  else
    group := GroupWithGenerators(generators, one);
  fi;
  SetFilterObj(group, HUGEGRP_KeepsHolding);
  return group;
end;

# GAP's own choice may be the action of GL over another field than that of the compression, whose preimages then equal no member.
InstallMethod(NiceMonomorphism, "for a matrix group that keeps its holding", [IsFFEMatrixGroup and IsFinite and HUGEGRP_KeepsHolding],
function(G)
  local holding;
  holding := HUGEGRP.HoldingOfGroup(G);
  if not IsBound(holding.size) or holding.size = Size(FieldOfMatrixGroup(Parent(G))) then
    TryNextMethod();
  fi;
  return NicomorphismOfGeneralMatrixGroup(G, false, false);
end);

# `H` on other generators, which stand for its own. The copy has its size and its mark.
HUGEGRP.CopyOfGroup := function(H, generators, one)
  local copy;
  copy := HUGEGRP.NewGroup(generators, one);
  if HasSize(H) then
    SetSize(copy, Size(H));
    HUGEGRP.SetStoredBound(copy, HUGEGRP.StoredBound(H));
  fi;
  if HasHUGEGRP_HandOver(H) then
    HUGEGRP.MarkWhole(copy, HUGEGRP_HandOver(H));
  fi;
  return copy;
end;

# An element or a vector with no memory, and in lists as GAP would compress them. If it is so already, it is `x` itself.
HUGEGRP.AsLists := function(x)
  local rows, field;
  x := HUGEGRP.Stripped(x);
  if not HUGEGRP.IsOwnKind(x) then
    return x;
  elif IsVectorObj(x) then
    return Unpack(x);
  fi;
  rows := HUGEGRP.RowsOf(x);
  field := HUGEGRP.FieldOfRows(rows);
  if field = fail then
    return MakeImmutable(rows);
  fi;
  return HUGEGRP.Held(HUGEGRP.HoldingOverField(field[1] ^ field[2]), rows);
end;

# An argument beside `G`, which consists of lists or bare permutations, held as its members are as far as the entries allow.
# If nothing changes, it is `x` itself.
HUGEGRP.HeldLike := function(G, x)
  local rows, parts;
  if IsGroup(x) and IsIdenticalObj(FamilyObj(G), FamilyObj(x)) and HasGeneratorsOfGroup(x) then
    return HUGEGRP.GroupHeldLike(G, x);
  elif IsRightCoset(x) then
    parts := [ActingDomain(x), Representative(x)];
    if HUGEGRP.AreHeldLike(G, parts) then
      return x;
    fi;
    return CallFuncList(RightCoset, List(parts, part -> HUGEGRP.HeldLike(G, part)));
  elif IsPlistRep(x) and IsDenseList(x) and not IsEmpty(x) and (IsObjWithMemory(x[1]) or HUGEGRP.IsOwnKind(x[1])) then
    return List(x, entry -> HUGEGRP.HeldLike(G, entry));
  fi;
  x := HUGEGRP.AsLists(x);
  if not IsMatrixGroup(G) or not IsElmsColls(FamilyObj(x), FamilyObj(G)) or not HasGeneratorsOfGroup(G)
      or HUGEGRP.IsHeldSo(HUGEGRP.HoldingOfGroup(G), x) then
    return x;
  fi;
  rows := HUGEGRP.RowsOf(x);
  if rows = fail or not HUGEGRP.CanHold(HUGEGRP.HoldingOfGroup(G), rows) then
    return x;
  fi;
  return HUGEGRP.Held(HUGEGRP.HoldingOfGroup(G), x);
end;

HUGEGRP.AreHeldLike := {G, objects} -> ForAll(objects, x -> IsIdenticalObj(HUGEGRP.HeldLike(G, x), x));

HUGEGRP.GroupHeldLike := function(G, H)
  local given, held;
  if IsIdenticalObj(G, H) then
    return H;
  fi;
  given := Concatenation(GeneratorsOfGroup(H), [One(H)]);
  held := List(given, x -> HUGEGRP.HeldLike(G, x));
  if IsMatrixGroup(G) and HasGeneratorsOfGroup(G) and not ForAll(held, x -> HUGEGRP.IsHeldSo(HUGEGRP.HoldingOfGroup(G), x)) then
    # Its entries need a larger field.
    held := List(given, HUGEGRP.AsLists);
  fi;
  if ForAll([1 .. Length(held)], i -> IsIdenticalObj(held[i], given[i])) and (HUGEGRP_KeepsHolding(H) or not HUGEGRP.IsOverSubfield(H)) then
    return H;
  fi;
  return HUGEGRP.CopyOfGroup(H, held{[1 .. Length(held) - 1]}, Last(held));
end;
