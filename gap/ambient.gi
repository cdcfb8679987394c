# The general linear or symmetric group that a user's group lies in. Its record has
#   one        the identity, as the user writes it
#   group      a handle for the generators
#   native     a function from an object to a handle, or to fail if it is no element here
#   gap        the reverse
# and for matrices `field` and `dimension`. The functions take options first.

HUGEGRP.Shape := rows -> Concatenation(String(Length(rows)), "x", String(Length(rows[1])));

# The rows of each generator, checked to be square, of one size, and over a finite field.
HUGEGRP.CheckedGenerators := function(options, generators)
  local all, i, rows;
  all := List(generators, HUGEGRP.RowsOf);
  for i in [1 .. Length(all)] do
    rows := all[i];
    if rows = fail then
      HUGEGRP.Error(options, "generator ", i, " is no matrix, but ", HUGEGRP.Describe(generators[i]));
    elif Length(rows) <> Length(rows[1]) then
      HUGEGRP.Error(options, "generator ", i, " is not square, but ", HUGEGRP.Shape(rows));
    elif Length(rows) <> Length(all[1]) then
      HUGEGRP.Error(options, "generator ", i, " is ", HUGEGRP.Shape(rows), ", but generator 1 is ", HUGEGRP.Shape(all[1]));
    elif HUGEGRP.FieldOfRows(rows) = fail then
      HUGEGRP.Error(options, "the entries of generator ", i, " do not lie in a finite field");
    elif Characteristic(rows[1][1]) <> Characteristic(all[1][1][1]) then
      HUGEGRP.Error(options, "generator ", i, " has characteristic ", Characteristic(rows[1][1]),
                    ", but generator 1 has ", Characteristic(all[1][1][1]));
    fi;
  od;
  return all;
end;

# Any vectors, matrices and groups among `others` may enlarge the field.
HUGEGRP.MatrixAmbient := function(options, generators, model, others)
  local all, ambient, fields, object;
  all := HUGEGRP.CheckedGenerators(options, Concatenation(generators, [model]));
  fields := List(all, HUGEGRP.FieldOfRows);
  for object in others do
    Append(fields, List(Filtered([HUGEGRP.RowsOf(object), HUGEGRP.RowsOf([object])], rows -> rows <> fail), HUGEGRP.FieldOfRows));
  od;
  fields := Filtered(fields, field -> field <> fail and field[1] = fields[1][1]);
  ambient := rec(dimension := Length(Last(all)), one := One(model));
  ambient.field := HUGEGRP.Field(options, fields[1][1], Lcm(List(fields, field -> field[2])));
  ambient.native := function(options, x)
    local packed, rows;
    packed := HUGEGRP.PackedMatrix(options, ambient.field, ambient.dimension, x);
    if packed <> fail then
      return packed;
    fi;
    rows := HUGEGRP.RowsOf(x);
    if rows = fail or Length(rows) <> ambient.dimension or Length(rows[1]) <> ambient.dimension then
      return fail;
    fi;
    return HUGEGRP.NativeMatrix(options, ambient.field, rows);
  end;
  ambient.gap := function(options, handle)
    local matrix;
    matrix := HUGEGRP.GapMatrix(options, ambient.field, handle, ambient.dimension);
    if IsList(model) then
      return matrix;
    fi;
    return Immutable(Matrix(List(matrix, row -> List([1 .. Length(row)], j -> row[j])), model));
  end;
  ambient.group := HUGEGRP.Call(options, "matrix_group", ambient.field.handle, ambient.dimension,
                                List(generators, x -> ambient.native(options, x)));
  return ambient;
end;

HUGEGRP.IsAnyPerm := x -> IsPerm(x) or IsHugePerm(x);

# Generators on disk bring their resources along, where the call names none.
HUGEGRP.InheritResources := function(options, generators)
  local perm, name;
  for perm in Filtered(generators, x -> IsHugePerm(x) and HUGEGRP.IsOnDisk(x)) do
    for name in Filtered(HUGEGRP.Preferences, name -> IsBound(perm!.options.(name)) and not IsBound(options.(name))) do
      options.(name) := perm!.options.(name);
    od;
    HUGEGRP.SetNativeOptions(options);
  od;
end;

# Any permutations among `others` may raise the degree.
HUGEGRP.PermAmbient := function(options, generators, model, others)
  local ambient, stranger, degrees;
  stranger := PositionProperty(generators, x -> not HUGEGRP.IsAnyPerm(x));
  if stranger <> fail then
    HUGEGRP.Error(options, "generator ", stranger, " is no permutation, but ", HUGEGRP.Describe(generators[stranger]));
  fi;
  HUGEGRP.InheritResources(options, generators);
  ambient := rec(one := One(model));
  ambient.native := function(options, x)
    if not HUGEGRP.IsAnyPerm(x) then
      return fail;
    fi;
    return HUGEGRP.NativePerm(options, x);
  end;
  if IsHugePerm(model) then
    ambient.gap := HUGEGRP.WrapPerm;
  else
    ambient.gap := HUGEGRP.GapPerm;
  fi;
  degrees := List(Filtered(others, HUGEGRP.IsAnyPerm), LargestMovedPoint);
  ambient.group := HUGEGRP.Call(options, "permutation_group", MaximumList(degrees, 0),
                                List(generators, x -> ambient.native(options, x)));
  return ambient;
end;

# For a group or a list of generators, and the other objects that the call will bring along.
HUGEGRP.Ambient := function(options, G, others)
  local generators, model, ambient;
  if IsGroup(G) then
    generators := GeneratorsOfGroup(G);
    model := Concatenation(generators, [One(G)])[1];
  elif IsList(G) and IsDenseList(G) and not IsEmpty(G) and not IsString(G) then
    generators := G;
    model := G[1];
  else
    HUGEGRP.Error(options, "<G> must be a group or a list of generators, not ", HUGEGRP.Describe(G));
  fi;
  generators := List([1 .. Length(generators)], i -> generators[i]);
  others := Concatenation(Filtered(others, x -> not IsGroup(x)), Concatenation(List(Filtered(others, IsGroup), GeneratorsOfGroup)));
  if HUGEGRP.IsAnyPerm(model) then
    ambient := HUGEGRP.PermAmbient(options, generators, model, others);
  elif IsList(model) or IsMatrixObj(model) then
    ambient := HUGEGRP.MatrixAmbient(options, generators, model, others);
  else
    HUGEGRP.Error(options, "<G> must consist of permutations or of matrices");
  fi;
  ambient.generators := Immutable(generators);
  return ambient;
end;

# The handle of an argument that has to be an element of the ambient group.
HUGEGRP.Element := function(options, ambient, name, x)
  local handle;
  handle := ambient.native(options, x);
  if handle <> fail then
    return handle;
  elif IsBound(ambient.field) then
    HUGEGRP.Error(options, name, " must be a ", ambient.dimension, "x", ambient.dimension, " matrix over ",
                  ViewString(ambient.field.gap), ", not ", HUGEGRP.Describe(x));
  fi;
  HUGEGRP.Error(options, name, " must be a permutation, not ", HUGEGRP.Describe(x));
end;

# The order of `G` if the options or GAP vouch for it, or fail.
HUGEGRP.KnownSize := function(options, G)
  if IsBound(options.size) then
    return options.size;
  elif IsGroup(G) and HasSize(G) and not HasHUGEGRP_ProbableSize(G) then
    return Size(G);
  fi;
  return fail;
end;

# A GAP group from [handles of generators, order, whether that is proven].
HUGEGRP.GroupOfSize := function(options, ambient, native)
  local group;
  if IsBound(options.size) and options.size mod native[2] <> 0 then
    HUGEGRP.Error(options, "the size is given as ", options.size, ", but the group has a subgroup of order ", native[2]);
  fi;
  group := GroupWithGenerators(List(native[1], handle -> ambient.gap(options, handle)), ambient.one);
  SetSize(group, native[2]);
  if not native[3] then
    SetHUGEGRP_ProbableSize(group, 2 ^ -options.errorBound);
  fi;
  return group;
end;
