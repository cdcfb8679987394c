# The arguments of an orbit, checked and converted.
HUGEGRP.OrbitRequest := function(options, G, point, action)
  local request;
  request := rec(options := options, action := action, asVector := HUGEGRP.EntriesOf(point) <> fail);
  request.ambient := HUGEGRP.Ambient(request.options, G, [point]);
  request.root := HUGEGRP.Point(request.options, request.ambient, "<pt>", point, request.action);
  return request;
end;

HUGEGRP.OrbitArguments := function(caller, G, point, rest, own)
  local action;
  action := HUGEGRP.TakeAction(caller, rest);
  return HUGEGRP.OrbitRequest(HUGEGRP.Options(caller, rest, own), G, point, action);
end;

HUGEGRP.OrbitPoints := function(orbit, first, last)
  local options;
  options := HUGEGRP.LaterOptions("HugeOrbit", orbit!.options, 0);
  return MakeImmutable(List(HUGEGRP.Call(options, "points", orbit!.handle, first - 1, last - 1),
                            point -> HUGEGRP.GapPoint(options, orbit!.ambient, point, orbit!.asVector)));
end;

# Makes an orbit of a request and a handle.
HUGEGRP.WrapOrbit := function(orbit, handle)
  local filter;
  orbit.handle := handle;
  orbit.length := HUGEGRP.Call(orbit.options, "length", handle);
  # The points that were fetched last, from position `offset + 1` on.
  orbit.window := HUGEGRP.OrbitPoints(orbit, 1, 1);
  orbit.offset := 0;
  filter := IsHugeOrbit and IsComponentObjectRep and IsSmallList;
  return Objectify(NewType(CollectionsFamily(FamilyObj(orbit.window[1])), filter), orbit);
end;

InstallGlobalFunction(HugeOrbit, function(G, point, rest...)
  local request;
  request := HUGEGRP.OrbitArguments("HugeOrbit", G, point, rest, rec(launcher := HUGEGRP.LauncherOption));
  return HUGEGRP.WrapOrbit(request, HUGEGRP.CallOrLaunch(request.options, "orbit", request.ambient, request.root));
end);

InstallGlobalFunction(HugeOrbitEstimate, function(G, point, rest...)
  local request;
  request := HUGEGRP.OrbitArguments("HugeOrbitEstimate", G, point, rest, rec());
  return HUGEGRP.Call(request.options, "estimate", request.ambient.group, request.root);
end);

InstallGlobalFunction(HugeSuborbits, function(G, point, rest...)
  local request, options, ambient;
  request := HUGEGRP.OrbitArguments("HugeSuborbits", G, point, rest, rec());
  options := request.options;
  ambient := request.ambient;
  return List(HUGEGRP.Call(options, "suborbits", ambient.group, HUGEGRP.KnownSize(options, G), request.root),
              found -> rec(representative := HUGEGRP.GapPoint(options, ambient, found[1], request.asVector), length := found[2],
                           stabilizer := HUGEGRP.GroupOfSize(options, ambient, found[3])));
end);

HUGEGRP.OrbitQuestion := function(caller, orbit, rest)
  if not IsHugeOrbit(orbit) then
    HUGEGRP.Error(rec(caller := caller), "<o> must be an orbit from HugeOrbit, not ", HUGEGRP.Describe(orbit));
  fi;
  return CallFuncList(HUGEGRP.LaterOptions, Concatenation([caller, orbit!.options, orbit!.options.seed], rest));
end;

HUGEGRP.CheckPosition := function(caller, orbit, position)
  if not IsPosInt(position) or position > orbit!.length then
    HUGEGRP.Error(rec(caller := caller), "the position must lie in [1 .. ", orbit!.length, "], not be ", HUGEGRP.Describe(position));
  fi;
end;

InstallMethod(Length, "for a huge orbit", [IsHugeOrbit], orbit -> orbit!.length);

InstallMethod(IsBound\[\], "for a huge orbit", [IsHugeOrbit, IsPosInt], {orbit, position} -> position <= orbit!.length);

InstallMethod(\[\], "for a huge orbit", [IsHugeOrbit, IsPosInt], function(orbit, position)
  local count, window;
  if position <= orbit!.offset or position > orbit!.offset + Length(orbit!.window) then
    HUGEGRP.CheckPosition("HugeOrbit", orbit, position);
    # Neighbours share their ancestors in the tree, so a scan fetches ever more of them at once.
    count := 1;
    if position = orbit!.offset + Length(orbit!.window) + 1 then
      count := Minimum(2 * Length(orbit!.window), 256);
    fi;
    window := HUGEGRP.OrbitPoints(orbit, position, Minimum(position + count - 1, orbit!.length));
    orbit!.window := [];
    orbit!.offset := position - 1;
    orbit!.window := window;
  fi;
  return orbit!.window[position - orbit!.offset];
end);

InstallMethod(Position, "for a huge orbit", [IsHugeOrbit, IsObject, IsInt], 2 * SUM_FLAGS, function(orbit, point, after)
  local options, position;
  options := HUGEGRP.LaterOptions("Position", orbit!.options, 0);
  position := HUGEGRP.TryPoint(options, orbit!.ambient, point, orbit!.action);
  if position = fail or position[1] <> orbit!.root[1] or position{[3 .. Length(position)]} <> orbit!.root{[3 .. Length(orbit!.root)]}
      or (HUGEGRP.EntriesOf(point) <> fail) <> orbit!.asVector then
    return fail;
  fi;
  position := HUGEGRP.Call(options, "position", orbit!.handle, position);
  # The list holds a line or a subspace in its canonical form only.
  if position = fail or position < after or (orbit!.root[1] = "subspaces" and IsList(point) and orbit[position + 1] <> point) then
    return fail;
  fi;
  return position + 1;
end);

InstallMethod(PositionCanonical, "for a huge orbit", [IsHugeOrbit, IsObject], Position);

InstallMethod(\in, "for a huge orbit", [IsObject, IsHugeOrbit], 2 * SUM_FLAGS, {point, orbit} -> Position(orbit, point) <> fail);

InstallMethod(ViewString, "for a huge orbit", [IsHugeOrbit], SUM_FLAGS,
              orbit -> Concatenation("<huge orbit of ", Pluralize(orbit!.length, "point"), ">"));

Perform([ViewObj, PrintObj], function(operation)
  InstallMethod(operation, "for a huge orbit", [IsHugeOrbit], SUM_FLAGS, function(orbit)
    Print(ViewString(orbit));
  end);
end);

InstallGlobalFunction(HugeOrbitWord, function(orbit, position)
  local options;
  options := HUGEGRP.OrbitQuestion("HugeOrbitWord", orbit, []);
  HUGEGRP.CheckPosition("HugeOrbitWord", orbit, position);
  return HUGEGRP.Call(options, "word", orbit!.handle, position - 1);
end);

InstallGlobalFunction(HugeAction, function(orbit, rest...)
  local options, x;
  if IsEmpty(rest) or IsRecord(rest[1]) then
    options := HUGEGRP.OrbitQuestion("HugeAction", orbit, rest);
    return List(HUGEGRP.Call(options, "action", orbit!.handle), handle -> HUGEGRP.WrapPerm(options, handle));
  fi;
  x := Remove(rest, 1);
  options := HUGEGRP.OrbitQuestion("HugeAction", orbit, rest);
  return HUGEGRP.WrapPerm(options, HUGEGRP.Call(options, "action", orbit!.handle, HUGEGRP.Element(options, orbit!.ambient, "<x>", x)));
end);
