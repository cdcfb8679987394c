HUGEGRP.MethodOption := rec(method := HUGEGRP.OptionAmong(["auto", "tadpole"]));

HUGEGRP.Method := function(options)
  if IsBound(options.method) then
    return options.method;
  fi;
  return "auto";
end;

HUGEGRP.Centralizer := function(options, G, x)
  local ambient;
  ambient := HUGEGRP.Ambient(options, G, [x]);
  return HUGEGRP.GroupOfSize(options, ambient, HUGEGRP.CallOrLaunch(options, "centralizer", ambient, HUGEGRP.KnownSize(options, G),
                                                                    HUGEGRP.Element(options, ambient, "<x>", x), HUGEGRP.Method(options)));
end;

InstallGlobalFunction(HugeCentralizer, function(G, x, rest...)
  local own;
  own := rec(method := HUGEGRP.MethodOption.method, launcher := HUGEGRP.LauncherOption);
  return HUGEGRP.Centralizer(HUGEGRP.Options("HugeCentralizer", rest, own), G, x);
end);

# The elements, with the numbers of steps, walks and attractors that they took.
HUGEGRP.CentralizerElements := function(G, x, count, rest...)
  local options, ambient, found;
  options := HUGEGRP.Options("HugeCentralizerElements", rest, rec(bias := HUGEGRP.Flag));
  if not IsInt(count) or count < 0 then
    HUGEGRP.Error(options, "<k> must be a non-negative integer, not ", HUGEGRP.Describe(count));
  fi;
  ambient := HUGEGRP.Ambient(options, G, [x]);
  found := HUGEGRP.Call(options, "centralizer_elements", ambient.group, HUGEGRP.Element(options, ambient, "<x>", x), count,
                        not IsBound(options.bias) or options.bias);
  return rec(elements := List(found[1], handle -> ambient.gap(options, handle)),
             steps := found[2][1], walks := found[2][2], attractors := found[2][3]);
end;

InstallGlobalFunction(HugeCentralizerElements,
                      {G, x, k, rest...} -> CallFuncList(HUGEGRP.CentralizerElements, Concatenation([G, x, k], rest)).elements);

HUGEGRP.Classes := function(options, G, ambient, name, representatives)
  return HUGEGRP.Call(options, "classes", ambient.group, HUGEGRP.KnownSize(options, G),
                      List(representatives, x -> HUGEGRP.Element(options, ambient, name, x)), HUGEGRP.Method(options));
end;

HUGEGRP.Conjugator := function(options, G, x, y)
  local ambient, classes, found;
  ambient := HUGEGRP.Ambient(options, G, [x, y]);
  classes := HUGEGRP.Classes(options, G, ambient, "<x>", [x]);
  found := HUGEGRP.Call(options, "identify", classes, HUGEGRP.Element(options, ambient, "<y>", y));
  HUGEGRP_RELEASE(classes);
  if found = fail then
    return fail;
  fi;
  return ambient.gap(options, found[2]);
end;

InstallGlobalFunction(HugeConjugator,
                      {G, x, y, rest...} -> HUGEGRP.Conjugator(HUGEGRP.Options("HugeConjugator", rest, HUGEGRP.MethodOption), G, x, y));

InstallGlobalFunction(HugeClassIdentifier, function(G, representatives, rest...)
  local options, ambient, classes;
  options := HUGEGRP.Options("HugeClassIdentifier", rest, HUGEGRP.MethodOption);
  if not IsList(representatives) or not IsDenseList(representatives) then
    HUGEGRP.Error(options, "<reps> must be a list of elements, not ", HUGEGRP.Describe(representatives));
  fi;
  representatives := List([1 .. Length(representatives)], i -> representatives[i]);
  ambient := HUGEGRP.Ambient(options, G, representatives);
  classes := HUGEGRP.Classes(options, G, ambient, "each of <reps>", representatives);
  return function(x)
    local found;
    # Walks from an old seed would retrace the old ones, and not be random.
    options.seed := options.seed + 1;
    found := ambient.native(options, x);
    if found <> fail then
      found := HUGEGRP.Call(HUGEGRP.SetNativeOptions(options), "identify", classes, found);
    fi;
    if found = fail then
      return fail;
    fi;
    return found[1] + 1;
  end;
end);

HUGEGRP.Stabilizer := function(options, G, point, action)
  local ambient;
  ambient := HUGEGRP.Ambient(options, G, [point]);
  return HUGEGRP.GroupOfSize(options, ambient, HUGEGRP.Call(options, "point_stabilizer", ambient.group, HUGEGRP.KnownSize(options, G),
                                                            HUGEGRP.Point(options, ambient, "<pt>", point, action)));
end;

InstallGlobalFunction(HugeStabilizer, function(G, point, rest...)
  local action;
  action := HUGEGRP.TakeAction("HugeStabilizer", rest);
  return HUGEGRP.Stabilizer(HUGEGRP.Options("HugeStabilizer", rest, rec()), G, point, action);
end);
