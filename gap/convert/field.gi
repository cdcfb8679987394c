# Finite fields and matrices on their way to the kernel and back. An element travels as its
# number: its coefficients in the powers of Z(q), read as digits to the base p.

# The largest field whose elements GAP holds as logarithms, in no memory of their own.
HUGEGRP.LargestTabledField := 2 ^ 16;

HUGEGRP.KnownFields := rec();

# The coefficients of an element of an extension field. GAP takes milliseconds to make the basis.
HUGEGRP.CoefficientsIn := function(field, entry)
  if not IsBound(field.basis) then
    field.basis := CanonicalBasis(field.gap);
    if BasisVectors(field.basis) <> field.powers then
      field.basis := BasisNC(field.gap, field.powers);
    fi;
  fi;
  return List(Coefficients(field.basis, entry), IntFFE);
end;

# Lists the elements by their numbers, and the numbers by their logarithms.
HUGEGRP.Tabulate := function(field)
  local power, multiples, root, i;
  field.elements := [Zero(field.gap)];
  for power in field.powers do
    # An integer times an element takes GAP a time that grows with the integer.
    multiples := [field.elements];
    for i in [2 .. field.p] do
      multiples[i] := multiples[i - 1] + power;
    od;
    field.elements := Concatenation(multiples);
  od;
  field.numbers := [];
  root := Z(field.size);
  for i in [1 .. field.size - 1] do
    field.numbers[LogFFE(field.elements[i + 1], root) + 1] := i;
  od;
  # A selection from a compressed vector is compressed too.
  if field.size <= 256 then
    ConvertToVectorRep(field.elements, field.size);
  fi;
end;

HUGEGRP.NewField := function(p, degree)
  local field, root, number;
  field := rec(p := p, degree := degree, size := p ^ degree, gap := GF(p, degree), modulus := [0]);
  field.powers := [One(field.gap)];
  if degree > 1 then
    root := Z(p, degree);
    field.powers := List([0 .. degree - 1], i -> root ^ i);
  fi;
  if field.size <= HUGEGRP.LargestTabledField then
    HUGEGRP.Tabulate(field);
  fi;
  if degree > 1 and IsBound(field.numbers) then
    number := field.numbers[LogFFE(-root ^ degree, root) + 1];
    field.modulus := List([0 .. degree - 1], i -> QuoInt(number, p ^ i) mod p);
  elif degree > 1 then
    field.modulus := HUGEGRP.CoefficientsIn(field, -root ^ degree);
  fi;
  return field;
end;

HUGEGRP.WithHandle := function(options, field)
  if not IsBound(field.handle) or not HUGEGRP_IS_ALIVE(field.handle) then
    field.handle := HUGEGRP.Call(options, "field", field.p, field.modulus);
  fi;
  return field;
end;

HUGEGRP.Field := function(options, p, degree)
  local name;
  name := Concatenation(String(p), "^", String(degree));
  # GAP limits the length of a component's name.
  if Length(name) > 64 then
    name := HexSHA256(name);
  fi;
  if not IsBound(HUGEGRP.KnownFields.(name)) then
    HUGEGRP.KnownFields.(name) := HUGEGRP.NewField(p, degree);
  fi;
  return HUGEGRP.WithHandle(options, HUGEGRP.KnownFields.(name));
end;

# The number of `entry`, or fail if it lies outside the field.
HUGEGRP.NumberOfElement := function(field, entry)
  entry := HUGEGRP.Descended(entry, field);
  if IsBound(field.base) then
    return HUGEGRP.NumberInExtension(field, entry);
  elif not IsFFE(entry) or Characteristic(entry) <> field.p or field.degree mod DegreeFFE(entry) <> 0 then
    return fail;
  elif field.degree = 1 then
    return IntFFE(entry);
  fi;
  return ValuePol(HUGEGRP.CoefficientsIn(field, entry), field.p);
end;

HUGEGRP.ElementOfNumber := function(field, number)
  local digits;
  digits := CoefficientsQadic(number, field.p);
  return Sum([1 .. Length(digits)], i -> digits[i] * field.powers[i], Zero(field.gap));
end;

# [p, degree] for the smallest field that holds the entries, or fail if no finite field does.
HUGEGRP.FieldOfRows := function(rows)
  local p;
  if not ForAll(rows, IsFFECollection) then
    return fail;
  fi;
  p := Characteristic(rows[1][1]);
  if ForAny(rows, row -> Characteristic(row[1]) <> p) then
    return fail;
  elif ForAll(rows, row -> IsGF2VectorRep(row) or (Is8BitVectorRep(row) and Q_VEC8BIT(row) = p)) then
    return [p, 1];
  fi;
  return [p, Lcm(Set(rows, DegreeFFE))];
end;

# Matrices go to the kernel in parts of about so many entries, each of which takes two words on the way.
HUGEGRP.EntriesInPart := 2 ^ 18;

HUGEGRP.NativePart := function(options, field, rows)
  local numbers, handle;
  numbers := fail;
  if field.size <= 256 and ForAll(rows, row -> HUGEGRP.CompressionOf(row) = field.size) and HUGEGRP.CanPack(field) then
    numbers := HUGEGRP_PACKED_NUMBERS(rows, field.elements);
  elif IsBound(field.numbers) then
    # The kernel reads a plain list many times faster than another compressed vector.
    numbers := HUGEGRP_NUMBERS(List(rows, HUGEGRP.PlainRow), field.p, field.numbers);
  fi;
  if numbers = fail then
    numbers := Concatenation(List(rows, function(row)
      HUGEGRP.CheckTime(options);
      return List([1 .. Length(row)], j -> HUGEGRP.NumberOfElement(field, row[j]));
    end));
    if fail in numbers then
      return fail;
    fi;
  fi;
  handle := HUGEGRP.Call(options, "matrix", field.handle, Length(rows[1]), numbers);
  HUGEGRP_RELEASE(numbers);
  return handle;
end;

# A handle for the matrix with these rows, or fail if an entry lies outside the field.
HUGEGRP.NativeMatrix := function(options, field, rows)
  local height, parts, done, handle;
  height := QuoInt(HUGEGRP.EntriesInPart, Length(rows[1])) + 1;
  if Length(rows) <= height then
    return HUGEGRP.NativePart(options, field, rows);
  fi;
  HUGEGRP.Require(options, QuoInt(Length(rows) * Length(rows[1]) * field.degree ^ 2 * Log2Int(field.p), 4), "a matrix");
  parts := [];
  while Length(parts) * height < Length(rows) and not fail in parts do
    done := Length(parts) * height;
    Add(parts, HUGEGRP.NativePart(options, field, rows{[done + 1 .. Minimum(Length(rows), done + height)]}));
  od;
  handle := fail;
  if not fail in parts then
    handle := HUGEGRP.Call(options, "stacked", parts);
  fi;
  Perform(parts, HUGEGRP_RELEASE);
  return handle;
end;

# Rows come from the kernel in batches of about so many entries, which stay in the cache as plain lists.
HUGEGRP.EntriesInBatch := 2 ^ 15;

# Whether the kernel module lays out compressed vectors as this GAP does, which no header promises.
HUGEGRP.CanPack := function(field)
  local numbers, expected, packed;
  if not IsBound(field.canPack) and field.size <= 256 then
    numbers := Concatenation(Reversed([0 .. field.size - 1]), List([1 .. 67], i -> QuoInt(i ^ 2, 7) mod field.size));
    expected := field.elements{numbers + 1};
    packed := HUGEGRP_PACKED_ROWS([numbers], field.elements{0 * numbers + 1}, field.elements);
    field.canPack := packed <> fail and Unpack(packed[1]) = Unpack(expected);
  fi;
  return field.size <= 256 and field.canPack;
end;

# A handle for the numbers of the entries of `x`, if that is a compressed square matrix of this dimension over just this field,
# in one part; or fail. That is the quickest case.
HUGEGRP.PackedEntries := function(field, dimension, x)
  if not ((field.size = 2 and IsGF2MatrixRep(x)) or (Is8BitMatrixRep(x) and Length(x) > 0 and Q_VEC8BIT(x[1]) = field.size))
      or Length(x) <> dimension or Length(x[1]) <> dimension or dimension ^ 2 > HUGEGRP.EntriesInPart
      or not HUGEGRP.CanPack(field) then
    return fail;
  fi;
  return HUGEGRP_PACKED_NUMBERS(x, field.elements);
end;

# Likewise for the matrix.
HUGEGRP.PackedMatrix := function(options, field, dimension, x)
  local numbers;
  numbers := HUGEGRP.PackedEntries(field, dimension, x);
  if numbers = fail then
    return fail;
  fi;
  x := HUGEGRP.Call(options, "matrix", field.handle, dimension, numbers);
  HUGEGRP_RELEASE(numbers);
  return x;
end;

# What HUGEGRP_PACKED_ROWS does, for every field.
HUGEGRP.RowsOfNumbers := function(batch, zero, elementsOf)
  return List(batch, function(given)
    local row;
    if IsInt(given[1]) then
      return elementsOf(given);
    fi;
    row := ShallowCopy(zero);
    if Length(given[1]) > 0 then
      row{given[1] + 1} := elementsOf(given[2]);
    fi;
    return row;
  end);
end;

# The immutable GAP matrix, compressed where GAP can.
HUGEGRP.GapMatrix := function(options, field, handle, columns)
  local elementsOf, zero, count, rows, batch;
  if IsBound(field.elements) then
    elementsOf := numbers -> field.elements{numbers + 1};
  else
    elementsOf := function(numbers)
      local distinct, elements;
      distinct := Set(numbers);
      elements := List(distinct, number -> HUGEGRP.ElementOfNumber(field, number));
      return List(numbers, number -> elements[PositionSorted(distinct, number)]);
    end;
  fi;
  # Packed rows inherit its type, which spares making each of them immutable.
  zero := MakeImmutable(elementsOf(ListWithIdenticalEntries(columns, 0)));
  count := QuoInt(HUGEGRP.EntriesInBatch, columns) + 1;
  rows := [];
  repeat
    batch := HUGEGRP.Call(options, "rows", handle, Length(rows), count);
    if HUGEGRP.CanPack(field) then
      Append(rows, HUGEGRP_PACKED_ROWS(batch, zero, field.elements));
    else
      Append(rows, HUGEGRP.RowsOfNumbers(batch, zero, elementsOf));
    fi;
  until Length(batch) < count;
  if IsBound(field.base) then
    return MakeImmutable(rows);
  elif field.size > 256 or IsEmpty(rows) then
    return ImmutableMatrix(field.gap, rows, true);
  fi;
  # GAP's MakeImmutable may skip the last row, so a caller that takes it as a vector gets a mutable one.
  rows[Length(rows)] := ShallowCopy(Last(rows));
  # ConvertToMatrixRepNC ends so, after a check of each row that takes longer than making it.
  if field.size = 2 then
    CONV_GF2MAT(rows);
  else
    CONV_MAT8BIT(rows, field.size);
  fi;
  return MakeImmutable(rows);
end;
