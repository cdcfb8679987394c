# Checking options. Each has a description of its values, and a function that turns a value into
# the form that the package uses, or into fail.

HUGEGRP.Exact := function(number)
  if IsRat(number) then
    return number;
  elif IsFloat(number) and IsFinite(number) and not IsNaN(number) then
    number := FrExp(number);
    return Int(number[1] * 2. ^ 53) * 2 ^ (number[2] - 53);
  fi;
  return fail;
end;

HUGEGRP.ReadBytes := function(value)
  local text, power, parts;
  if IsPosInt(value) then
    return value;
  elif not IsString(value) or IsEmpty(value) then
    return fail;
  fi;
  text := UppercaseString(Filtered(value, char -> char <> ' '));
  for parts in ["IB", "B"] do
    if EndsWith(text, parts) then
      text := text{[1 .. Length(text) - Length(parts)]};
    fi;
  od;
  power := PositionProperty("KMGT", unit -> EndsWith(text, [unit]));
  if power = fail then
    power := 0;
  else
    Remove(text);
  fi;
  parts := Filtered(text, char -> char <> '.');
  if IsEmpty(parts) or Length(parts) < Length(text) - 1 or not ForAll(parts, IsDigitChar) then
    return fail;
  fi;
  return First([Int(Rat(text) * 1024 ^ power)], IsPosInt);
end;

HUGEGRP.Option := {expected, read} -> rec(expected := expected, read := read);

HUGEGRP.OptionIn := {expected, filter} -> HUGEGRP.Option(expected, value -> HUGEGRP.OnlyIf(filter(value), value));

HUGEGRP.OptionAmong := function(names)
  local quoted;
  quoted := List(names, ViewString);
  return HUGEGRP.Option(Concatenation(JoinStringsWithSeparator(quoted{[1 .. Length(names) - 1]}, ", "), " or ", Last(quoted)),
                        value -> First(names, name -> name = value));
end;

HUGEGRP.ReadPath := function(value)
  if IsDirectory(value) then
    value := Filename(value, "");
  fi;
  if not IsString(value) or IsEmpty(value) then
    return fail;
  fi;
  return CopyToStringRep(UserHomeExpand(value));
end;

HUGEGRP.Flag := HUGEGRP.OptionIn("true or false", value -> IsBool(value) and value <> fail);

HUGEGRP.CommonOptions := rec(
  # The bits of confidence, or infinity for a proof.
  errorBound := HUGEGRP.Option("a number that is at least 0 and less than 1", function(value)
    value := HUGEGRP.Exact(value);
    if value = fail or value < 0 or value >= 1 then
      return fail;
    elif value = 0 then
      return infinity;
    fi;
    return LogInt(QuoInt(DenominatorRat(value) - 1, NumeratorRat(value)), 2) + 1;
  end),
  size := HUGEGRP.OptionIn("a positive integer", IsPosInt),
  seed := HUGEGRP.OptionIn("an integer", IsInt),
  threads := HUGEGRP.OptionIn("a positive integer up to 4096", value -> IsPosInt(value) and value <= 4096),
  memory := HUGEGRP.Option("a number of bytes, or a string such as \"512M\"", HUGEGRP.ReadBytes),
  directory := HUGEGRP.Option("the name of a directory", HUGEGRP.ReadPath),
  timeLimit := HUGEGRP.Option("a positive number of seconds",
                              value -> First([HUGEGRP.Exact(value)], seconds -> seconds <> fail and seconds > 0)));

HUGEGRP.DefaultBits := 40;

# The error bound for so many bits of confidence.
HUGEGRP.BoundOfBits := function(bits)
  if bits = fail or bits = infinity then
    return 0;
  fi;
  return 2 ^ -bits;
end;

HUGEGRP.Preferences := ["threads", "memory", "directory"];

# Sets the component `native`, the options as the kernel takes them.
HUGEGRP.SetNativeOptions := function(options)
  local native, name;
  native := ["seed", options.seed mod 2 ^ 64, "confidence", HUGEGRP.OnlyIf(IsInt(options.bits), options.bits)];
  for name in HUGEGRP.Preferences do
    if IsBound(options.(name)) then
      Append(native, [name, options.(name)]);
    fi;
  od;
  options.native := native;
  return options;
end;

# Checks the record that `rest`, the optional arguments of `caller`, may hold. `own` describes
# the options that are particular to the caller. The result has `bits` in place of the error bound 2^-bits.
HUGEGRP.Options := function(caller, rest, own)
  local options, given, name, option;
  options := rec(caller := caller, errorBound := HUGEGRP.DefaultBits);
  if Length(rest) > 1 or not ForAll(rest, IsRecord) then
    HUGEGRP.Error(options, "the last argument must be a record of options, not ",
                  HUGEGRP.Describe(First(Concatenation(Filtered(rest, x -> not IsRecord(x)), rest))));
  fi;
  given := rec();
  if not IsEmpty(rest) then
    given := ShallowCopy(rest[1]);
  fi;
  for name in HUGEGRP.Preferences do
    if not IsBound(given.(name)) and UserPreference("HugeGrp", name) <> fail then
      given.(name) := UserPreference("HugeGrp", name);
    fi;
  od;
  for name in RecNames(given) do
    if IsBound(own.(name)) then
      option := own.(name);
    elif IsBound(HUGEGRP.CommonOptions.(name)) then
      option := HUGEGRP.CommonOptions.(name);
    else
      HUGEGRP.Error(options, "there is no option ", name, "; the options are ",
                    JoinStringsWithSeparator(Union(RecNames(HUGEGRP.CommonOptions), RecNames(own)), ", "));
    fi;
    options.(name) := option.read(given.(name));
    if options.(name) = fail then
      HUGEGRP.Error(options, "the option ", name, " must be ", option.expected, ", not ",
                    HUGEGRP.Describe(given.(name)));
    fi;
  od;
  options.bits := options.errorBound;
  Unbind(options.errorBound);
  if not IsBound(options.seed) then
    options.seed := Random(GlobalMersenneTwister, 0, 2 ^ 59);
  fi;
  return HUGEGRP.SetNativeOptions(HUGEGRP.StartClock(options));
end;

# Options for a later question to an object that was made with `earlier`: those in `rest`, and
# otherwise the earlier resources and error bound. They leave GAP's random source alone unless `seed` is fail.
HUGEGRP.LaterOptions := function(caller, earlier, seed, rest...)
  local given, name;
  if Length(rest) > 1 or not ForAll(rest, IsRecord) then
    return HUGEGRP.Options(caller, rest, rec());
  fi;
  given := ShallowCopy(Concatenation(rest, [rec()])[1]);
  for name in HUGEGRP.Preferences do
    if IsBound(earlier.(name)) and not IsBound(given.(name)) then
      given.(name) := earlier.(name);
    fi;
  od;
  if IsBound(earlier.bits) and not IsBound(given.errorBound) then
    given.errorBound := HUGEGRP.BoundOfBits(earlier.bits);
  fi;
  if seed <> fail and not IsBound(given.seed) then
    given.seed := seed;
  fi;
  return HUGEGRP.Options(caller, [given], rec());
end;

# LaterOptions for a chain or a map that is asked in a loop. They are kept, and so must not be changed, until its own options or the
# user's preferences are replaced.
HUGEGRP.KeptOptions := function(caller, object)
  if not IsBound(object!.kept) or not IsIdenticalObj(object!.kept.earlier, object!.options)
      or object!.kept.preferences <> GAPInfo.UserPreferences.hugegrp then
    object!.kept := rec(earlier := object!.options, preferences := Immutable(GAPInfo.UserPreferences.hugegrp));
  fi;
  if not IsBound(object!.kept.(caller)) then
    object!.kept.(caller) := HUGEGRP.LaterOptions(caller, object!.options, object!.options.seed);
  fi;
  return object!.kept.(caller);
end;

# Options for a step that involves no chance and takes no record.
HUGEGRP.PlainOptions := caller -> HUGEGRP.LaterOptions(caller, rec(), 0);
