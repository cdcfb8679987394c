/* The GAP kernel module: it carries GAP objects to the C interface and back.
 *
 * Arguments are copied into native values before a call, so the collector may move anything while
 * it runs. No GAP error is raised with native values or Rust frames on the stack: a failure comes
 * back as a status, and gap/native.gi raises it.
 */
#include "gap_all.h" /* From GAP 4.15 on, the headers that it includes are not on the include path. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "hugegrp.h"

/* Handles: bags that own a native value. */

static UInt T_HANDLE;
static Obj HandleType;

/* NULL once a workspace has been restored. */
#define VALUE_OF(handle) (*(hugegrp_value **)ADDR_OBJ(handle))

static Obj TypeOfHandle(Obj handle)
{
    return HandleType;
}

static void FreeHandle(Obj handle)
{
    hugegrp_free(VALUE_OF(handle));
}

/* GAP has workspaces with its own collector only, not with Julia's. */
#ifdef GAP_ENABLE_SAVELOAD
static void SaveHandle(Obj handle)
{
}

static void LoadHandle(Obj handle)
{
    VALUE_OF(handle) = NULL;
}
#endif

static Obj NewHandle(const hugegrp_value *value)
{
    Obj handle = NewBag(T_HANDLE, sizeof(hugegrp_value *));
    VALUE_OF(handle) = hugegrp_clone(value);
    return handle;
}

static const hugegrp_value *ValueOfHandle(Obj handle)
{
    return TNUM_OBJ(handle) == T_HANDLE ? VALUE_OF(handle) : NULL;
}

/* For the words in a string. */
static Obj HandleOfWords(Obj buffer, size_t count)
{
    Obj handle = NewBag(T_HANDLE, sizeof(hugegrp_value *));
    VALUE_OF(handle) = hugegrp_new_words((const uint64_t *)CONST_CHARS_STRING(buffer), count);
    return handle;
}

/* Conversions. */

/* NULL if some part of `object` has no native form. */
static hugegrp_value *ToNative(Obj object)
{
    if (object == Fail || object == False || object == True)
        return hugegrp_new_constant(object == Fail ? HUGEGRP_NOTHING : object == True ? HUGEGRP_TRUE : HUGEGRP_FALSE);
    if (IS_INTOBJ(object)) {
        uint64_t limb = labs(INT_INTOBJ(object));
        return hugegrp_new_integer(&limb, 1, INT_INTOBJ(object) < 0);
    }
    if (IS_LARGEINT(object))
        return hugegrp_new_integer((const uint64_t *)CONST_ADDR_INT(object), SIZE_INT(object), IS_NEG_INT(object));
    if (IS_STRING_REP(object))
        return hugegrp_new_string(CONST_CSTR_STRING(object), GET_LEN_STRING(object));
    if (ValueOfHandle(object))
        return hugegrp_clone(ValueOfHandle(object));
    if (!IS_PLIST(object) && !IS_RANGE(object))
        return NULL;
    hugegrp_value *list = hugegrp_new_list();
    for (Int i = 1; i <= LEN_LIST(object); i++) {
        Obj element = ELM0_LIST(object, i);
        hugegrp_value *item = element ? ToNative(element) : NULL;
        if (!item) {
            hugegrp_free(list);
            return NULL;
        }
        hugegrp_push(list, item);
    }
    return list;
}

static Obj ListOfWords(const uint64_t *words, Int length)
{
    Obj list = NEW_PLIST(T_PLIST, length);
    Int i = 0;
    /* Small integers need no bags, so nothing moves and the collector need not be told. */
    for (Obj *entries = ADDR_OBJ(list) + 1; i < length && words[i] <= (uint64_t)INT_INTOBJ_MAX; i++)
        entries[i] = INTOBJ_INT(words[i]);
    SET_LEN_PLIST(list, i);
    for (; i < length; i++)
        PushPlist(list, ObjInt_UInt8(words[i]));
    return list;
}

static Obj ToGap(const hugegrp_value *value)
{
    int kind = hugegrp_kind(value);
    Int length = hugegrp_length(value);
    const uint64_t *words = hugegrp_data(value);
    switch (kind) {
    case HUGEGRP_NOTHING:
        return Fail;
    case HUGEGRP_FALSE:
        return False;
    case HUGEGRP_TRUE:
        return True;
    case HUGEGRP_INTEGER:
    case HUGEGRP_NEGATIVE_INTEGER:
        return MakeObjInt((const UInt *)words, kind == HUGEGRP_INTEGER ? length : -length);
    case HUGEGRP_STRING:
        return MakeStringWithLen(hugegrp_data(value), length);
    case HUGEGRP_WORDS:
        return ListOfWords(words, length);
    case HUGEGRP_LIST: {
        Obj list = NEW_PLIST(T_PLIST, length);
        for (Int i = 0; i < length; i++)
            PushPlist(list, ToGap(hugegrp_item(value, i)));
        return list;
    }
    default:
        return NewHandle(value);
    }
}

/* The host of a call. */

typedef struct {
    Obj note;     /* a GAP function, or false */
    Obj images;   /* for FillImages */
    int line_shown;
    int left_by_error;
} Call;

static int IsInterrupted(void *context)
{
    return ((Call *)context)->left_by_error || HaveInterrupt();
}

static void ClearLine(Call *call)
{
    if (call->line_shown)
        fputs("\r\033[K", stderr);
    call->line_shown = 0;
}

static void ShowProgress(void *context, double seconds, const char *line)
{
    const double quiet_seconds = 3;
    struct winsize terminal;
    if (seconds < quiet_seconds || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO) || ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal) != 0)
        return;
    fprintf(stderr, "\r\033[K#I  %.*s", terminal.ws_col > 5 ? terminal.ws_col - 5 : 75, line);
    ((Call *)context)->line_shown = 1;
}

static void ShowNote(void *context, const char *line)
{
    Call *call = context;
    ClearLine(call);
    if (call->left_by_error)
        return;
    /* Quitting a break loop in there must not jump over the Rust frames. */
    GAP_TRY
    {
        CALL_1ARGS(call->note, MakeString(line));
    }
    GAP_CATCH
    {
        call->left_by_error = 1;
    }
}

static uint64_t BytesInUse(void)
{
    return hugegrp_memory_in_use() + hugegrp_disk_in_use();
}

/* The collector cannot see native memory or scratch files, so their growth has to prompt collections. */
static void CollectIfGrown(void)
{
    static uint64_t after_collection;
    const uint64_t slack = (uint64_t)256 << 20;
    uint64_t in_use = BytesInUse();
    if (in_use > after_collection + after_collection / 4 + slack) {
        CollectBags(0, 1);
        after_collection = BytesInUse();
    }
    else if (in_use < after_collection)
        after_collection = in_use;
}

/* Whether a call that failed so is worth repeating after a collection, which this makes. */
static int CollectionHelps(int status)
{
    uint64_t before = BytesInUse();
    if ((status != HUGEGRP_OUT_OF_MEMORY && status != HUGEGRP_FILE_ERROR) || before < (uint64_t)32 << 20)
        return 0;
    CollectBags(0, 1);
    return BytesInUse() < before - before / 16;
}

/* [status, value], releasing `result`. */
static Obj Outcome(Call *call, int status, hugegrp_value *result)
{
    ClearLine(call);
    Obj outcome = NewPlistFromArgs(INTOBJ_INT(status), ToGap(result));
    hugegrp_free(result);
    if (call->left_by_error)
        GAP_THROW();
    return outcome;
}

/* Returns fail if an argument did not survive in a workspace. */
static Obj FuncHUGEGRP_CALL(Obj self, Obj operation, Obj arguments, Obj options, Obj show_progress, Obj note)
{
    char name[64] = "";
    RequireStringRep(SELF_NAME, operation);
    strncpy(name, CONST_CSTR_STRING(operation), sizeof name - 1);
    CollectIfGrown();
    hugegrp_value *native_arguments = ToNative(arguments), *native_options = ToNative(options), *result = NULL;
    Call call = {.note = note};
    hugegrp_host host = {&call, IsInterrupted, show_progress == True ? ShowProgress : NULL, IS_FUNC(note) ? ShowNote : NULL};
    int status = HUGEGRP_OK;
    if (native_arguments && native_options) {
        status = hugegrp_call(name, native_arguments, native_options, &host, &result);
        if (CollectionHelps(status)) {
            hugegrp_free(result);
            status = hugegrp_call(name, native_arguments, native_options, &host, &result);
        }
    }
    hugegrp_free(native_arguments);
    hugegrp_free(native_options);
    return result ? Outcome(&call, status, result) : Fail;
}

/* Permutations. */

static void FillImages(void *context, uint64_t first, size_t count, uint64_t *images)
{
    Obj source = ((const Call *)context)->images;
    if (TNUM_OBJ(source) == T_PERM4)
        for (size_t i = 0; i < count; i++)
            images[i] = CONST_ADDR_PERM4(source)[first + i];
    else if (TNUM_OBJ(source) == T_PERM2)
        for (size_t i = 0; i < count; i++)
            images[i] = CONST_ADDR_PERM2(source)[first + i];
    else
        for (size_t i = 0; i < count; i++)
            images[i] = INT_INTOBJ(ELM_LIST(source, first + i + 1)) - 1;
}

static int IsPoint(Obj object)
{
    return object && IS_POS_INTOBJ(object) && INT_INTOBJ(object) - 1 <= (Int)UINT32_MAX;
}

/* For a plain list or a range, the position of an entry that is no point; or fail. */
static Obj FuncHUGEGRP_NO_POINT(Obj self, Obj list)
{
    if (!IS_RANGE(list))
        RequirePlainList(SELF_NAME, list);
    Int length = LEN_LIST(list), step = IS_RANGE(list) && length > 1 ? length - 1 : 1;
    for (Int i = 1; i <= length; i += step)
        if (!IsPoint(ELM0_LIST(list, i)))
            return INTOBJ_INT(i);
    return Fail;
}

/* The handle of a list of points, counted from 0, that HUGEGRP_NO_POINT has passed. */
static Obj FuncHUGEGRP_POINTS(Obj self, Obj list)
{
    Int length = LEN_LIST(list);
    Obj buffer = NEW_STRING(length * sizeof(uint64_t));
    FillImages(&(Call){.images = list}, 0, length, (uint64_t *)CHARS_STRING(buffer));
    return HandleOfWords(buffer, length);
}

/* From a GAP permutation, or from a list that HUGEGRP_NO_POINT has passed. */
static Obj FuncHUGEGRP_PERMUTATION(Obj self, Obj images, Obj options)
{
    Call call = {.images = images};
    int is_perm = IS_PERM(images);
    size_t degree = is_perm ? LargestMovedPointPerm(images) : LEN_LIST(images);
    CollectIfGrown();
    hugegrp_host host = {&call, IsInterrupted, NULL, NULL};
    hugegrp_value *native_options = ToNative(options), *result;
    int status = hugegrp_new_permutation(degree, FillImages, is_perm, native_options, &host, &result);
    hugegrp_free(native_options);
    return Outcome(&call, status, result);
}

/* The GAP permutation, or fail if the handle holds none that GAP can. */
static Obj FuncHUGEGRP_AS_PERM(Obj self, Obj handle)
{
    const hugegrp_value *value = ValueOfHandle(handle);
    if (!value || hugegrp_kind(value) != HUGEGRP_PERMUTATION || hugegrp_length(value) > UINT32_MAX)
        return Fail;
    size_t degree = hugegrp_length(value);
    const uint32_t *images = hugegrp_data(value);
    Obj perm = degree <= 65536 ? NEW_PERM2(degree) : NEW_PERM4(degree);
    if (TNUM_OBJ(perm) == T_PERM4)
        memcpy(ADDR_PERM4(perm), images, degree * sizeof *images);
    else
        for (size_t i = 0; i < degree; i++)
            ADDR_PERM2(perm)[i] = images[i];
    /* The handle must outlive the allocation above. */
    return ValueOfHandle(handle) == value ? perm : Fail;
}

/* A number that two live handles of permutations in memory share just if they share their table; or fail. */
static Obj FuncHUGEGRP_TABLE_ID(Obj self, Obj handle)
{
    const hugegrp_value *value = ValueOfHandle(handle);
    if (!value || hugegrp_kind(value) != HUGEGRP_PERMUTATION)
        return Fail;
    return ObjInt_UInt((UInt)hugegrp_data(value));
}

/* The image of a positive small integer, without the cost of a call; fail if that is needed. */
static Obj FuncHUGEGRP_IMAGE(Obj self, Obj point, Obj handle)
{
    const hugegrp_value *value = ValueOfHandle(handle);
    if (!IS_POS_INTOBJ(point) || !value || hugegrp_kind(value) != HUGEGRP_PERMUTATION)
        return Fail;
    size_t index = INT_INTOBJ(point) - 1;
    return index < hugegrp_length(value) ? INTOBJ_INT(((const uint32_t *)hugegrp_data(value))[index] + (Int)1) : point;
}

/* Matrices. */

/* The number of `entry`, given the numbers of the powers of Z(q); -1 unless it is an element of GF(q) in GAP's small form. */
static Int NumberOfEntry(Obj entry, Int characteristic, Obj numbers)
{
    if (!entry || !IS_FFE(entry) || CHAR_FF(FLD_FFE(entry)) != characteristic)
        return -1;
    if (VAL_FFE(entry) == 0)
        return 0;
    Int units = SIZE_FF(FLD_FFE(entry)) - 1, logarithm = VAL_FFE(entry) - 1;
    if (units != LEN_PLIST(numbers)) {
        if (logarithm * LEN_PLIST(numbers) % units != 0)
            return -1;
        logarithm = logarithm * LEN_PLIST(numbers) / units;
    }
    return INT_INTOBJ(ELM_PLIST(numbers, logarithm + 1));
}

/* The numbers of the entries of `rows`, which have one length; or fail. */
static Obj FuncHUGEGRP_NUMBERS(Obj self, Obj rows, Obj characteristic, Obj numbers)
{
    RequirePlainList(SELF_NAME, numbers);
    Int p = GetSmallInt(SELF_NAME, characteristic), height = LEN_LIST(rows), width = LEN_LIST(ELM_LIST(rows, 1));
    /* In a bag, so that an error in a list method leaks nothing. */
    Obj buffer = NEW_STRING(height * width * sizeof(uint64_t));
    for (Int i = 0; i < height; i++) {
        Obj row = ELM_LIST(rows, i + 1);
        for (Int j = 0; j < width; j++) {
            Int number = NumberOfEntry(ELM0_LIST(row, j + 1), p, numbers);
            if (number < 0)
                return Fail;
            ((uint64_t *)CHARS_STRING(buffer))[i * width + j] = number;
        }
    }
    return HandleOfWords(buffer, height * width);
}

/* Compressed vectors, which gap_all.h does not describe: HUGEGRP.CanPack tries this layout on each field.
 * Over GF(2), words of bits follow a type and a length. Over GF(q), bytes follow a type, a length and q,
 * and each holds as many digits to the base q as fit. */

typedef struct {
    UInt q, per_byte, header;
    UInt1 digits[256]; /* by the number of the element */
} Packing;

static int HasRoom(const Packing *packing, Obj vector, UInt length)
{
    UInt bytes = packing->q == 2 ? (length + BIPEB - 1) / BIPEB * sizeof(UInt) : (length + packing->per_byte - 1) / packing->per_byte;
    return TNUM_OBJ(vector) == T_DATOBJ && SIZE_OBJ(vector) >= packing->header * sizeof(Obj) + bytes;
}

/* Digits are not numbers, so they are read from `elements`, which GAP has compressed. */
static int FindPacking(Packing *packing, Obj elements)
{
    UInt q = LEN_LIST(elements);
    if (q < 2 || q > 256)
        return 0;
    *packing = (Packing){.q = q, .header = q == 2 ? 2 : 3};
    for (UInt power = q; power <= 256; power *= q)
        packing->per_byte++;
    if (!HasRoom(packing, elements, q))
        return 0;
    const UInt1 *bytes = (const UInt1 *)(CONST_ADDR_OBJ(elements) + packing->header);
    for (UInt i = 0, rest = 0; q > 2 && i < q; i++, rest /= q) {
        if (i % packing->per_byte == 0)
            rest = *bytes++;
        packing->digits[i] = rest % q;
    }
    return 1;
}

static int IsBelow(Obj number, UInt bound)
{
    return IS_INTOBJ(number) && (UInt)INT_INTOBJ(number) < bound;
}

/* Writes `numbers` into a zero vector, from the column `first` on. */
static int Pack(const Packing *packing, Obj vector, UInt first, const Obj *numbers, UInt count)
{
    const UInt q = packing->q, per_byte = packing->per_byte;
    UInt *words = (UInt *)(ADDR_OBJ(vector) + packing->header);
    for (UInt i = 0; i < count; i++)
        if (!IsBelow(numbers[i], q))
            return 0;
    if (q == 2) {
        for (UInt i = 0; i < count; i++)
            words[(first + i) / BIPEB] |= (UInt)INT_INTOBJ(numbers[i]) << (first + i) % BIPEB;
        return 1;
    }
    UInt1 *byte = (UInt1 *)words + first / per_byte;
    UInt weight = 1;
    for (UInt i = 0; i < first % per_byte; i++)
        weight *= q;
    for (UInt i = 0; i < count; i++) {
        *byte += packing->digits[INT_INTOBJ(numbers[i])] * weight;
        weight *= q;
        if (weight * q > 256) {
            weight = 1;
            byte++;
        }
    }
    return 1;
}

/* `given` lists the numbers of all entries, or is [increasing columns from 0, numbers]. */
static int PackRow(const Packing *packing, Obj vector, UInt width, Obj given)
{
    if (!given || !IS_PLIST(given) || LEN_PLIST(given) == 0)
        return 0;
    if (IS_INTOBJ(ELM_PLIST(given, 1)))
        return LEN_PLIST(given) == width && Pack(packing, vector, 0, CONST_ADDR_OBJ(given) + 1, width);
    Obj columns = ELM_PLIST(given, 1), numbers = LEN_PLIST(given) == 2 ? ELM_PLIST(given, 2) : 0;
    if (!columns || !numbers || !IS_PLIST(columns) || !IS_PLIST(numbers) || LEN_PLIST(columns) != LEN_PLIST(numbers))
        return 0;
    for (Int i = 1, last = -1; i <= LEN_PLIST(columns); i++) {
        Obj column = ELM_PLIST(columns, i);
        if (!IsBelow(column, width) || INT_INTOBJ(column) <= last)
            return 0;
        last = INT_INTOBJ(column);
        if (!Pack(packing, vector, last, CONST_ADDR_OBJ(numbers) + i, 1))
            return 0;
    }
    return 1;
}

/* The rows of `batch` as vectors with the type and length of `zero`, which is compressed as `elements` is; or fail. */
static Obj FuncHUGEGRP_PACKED_ROWS(Obj self, Obj batch, Obj zero, Obj elements)
{
    RequirePlainList(SELF_NAME, batch);
    Packing packing;
    UInt width = LEN_LIST(zero);
    if (!FindPacking(&packing, elements) || !HasRoom(&packing, zero, width))
        return Fail;
    Obj rows = NEW_PLIST(T_PLIST, LEN_PLIST(batch));
    for (Int i = 1; i <= LEN_PLIST(batch); i++) {
        Obj row = NewBag(T_DATOBJ, SIZE_OBJ(zero));
        memcpy(ADDR_OBJ(row), CONST_ADDR_OBJ(zero), packing.header * sizeof(Obj));
        if (!PackRow(&packing, row, width, ELM_PLIST(batch, i)))
            return Fail;
        PushPlist(rows, row);
    }
    return rows;
}

/* What HUGEGRP_NUMBERS gives, for `rows` that are compressed as `elements` is; or fail. */
static Obj FuncHUGEGRP_PACKED_NUMBERS(Obj self, Obj rows, Obj elements)
{
    Packing packing;
    UInt height = LEN_LIST(rows), width = LEN_LIST(ELM_LIST(rows, 1));
    UInt1 numbers[256] = {0, 1};
    if (!FindPacking(&packing, elements))
        return Fail;
    const unsigned q = packing.q;
    for (UInt i = 0; q > 2 && i < q; i++)
        numbers[packing.digits[i]] = i;
    Obj buffer = NEW_STRING(height * width * sizeof(uint64_t));
    for (UInt i = 0; i < height; i++) {
        Obj row = ELM_LIST(rows, i + 1);
        if (!HasRoom(&packing, row, width))
            return Fail;
        const UInt *words = (const UInt *)(CONST_ADDR_OBJ(row) + packing.header);
        const UInt1 *bytes = (const UInt1 *)words;
        uint64_t *out = (uint64_t *)CHARS_STRING(buffer) + i * width;
        for (UInt j = 0; q == 2 && j < width; j++)
            out[j] = words[j / BIPEB] >> j % BIPEB & 1;
        for (UInt j = 0; q > 2 && j < width; bytes++)
            for (unsigned digit = 0, rest = *bytes; digit < packing.per_byte && j < width; digit++, rest /= q)
                out[j++] = numbers[rest % q];
    }
    return HandleOfWords(buffer, height * width);
}

static Obj FuncHUGEGRP_IS_ALIVE(Obj self, Obj handle)
{
    return ValueOfHandle(handle) ? True : False;
}

/* Frees a value now, instead of at some later collection. */
static Obj FuncHUGEGRP_RELEASE(Obj self, Obj handle)
{
    if (ValueOfHandle(handle)) {
        FreeHandle(handle);
        VALUE_OF(handle) = NULL;
    }
    return 0;
}

static Obj FuncHUGEGRP_MEMORY_IN_USE(Obj self)
{
    return ObjInt_UInt8(hugegrp_memory_in_use());
}

static Obj FuncHUGEGRP_DISK_IN_USE(Obj self)
{
    return ObjInt_UInt8(hugegrp_disk_in_use());
}

static StructGVarFunc Functions[] = {
    GVAR_FUNC(HUGEGRP_CALL, 5, "operation, arguments, options, showProgress, note"),
    GVAR_FUNC(HUGEGRP_NO_POINT, 1, "list"),
    GVAR_FUNC(HUGEGRP_POINTS, 1, "list"),
    GVAR_FUNC(HUGEGRP_TABLE_ID, 1, "handle"),
    GVAR_FUNC(HUGEGRP_PERMUTATION, 2, "images, options"),
    GVAR_FUNC(HUGEGRP_AS_PERM, 1, "handle"),
    GVAR_FUNC(HUGEGRP_IMAGE, 2, "point, handle"),
    GVAR_FUNC(HUGEGRP_NUMBERS, 3, "rows, characteristic, numbers"),
    GVAR_FUNC(HUGEGRP_PACKED_ROWS, 3, "batch, zero, elements"),
    GVAR_FUNC(HUGEGRP_PACKED_NUMBERS, 2, "rows, elements"),
    GVAR_FUNC(HUGEGRP_IS_ALIVE, 1, "handle"),
    GVAR_FUNC(HUGEGRP_RELEASE, 1, "handle"),
    GVAR_FUNC(HUGEGRP_MEMORY_IN_USE, 0, ""),
    GVAR_FUNC(HUGEGRP_DISK_IN_USE, 0, ""),
    {0},
};

static Int InitKernel(StructInitInfo *module)
{
    InitHdlrFuncsFromTable(Functions);
    InitCopyGVar("HUGEGRP_HandleType", &HandleType);
    T_HANDLE = RegisterPackageTNUM("HugeGrp handle", TypeOfHandle);
    InitMarkFuncBags(T_HANDLE, MarkNoSubBags);
    InitFreeFuncBag(T_HANDLE, FreeHandle);
    IsMutableObjFuncs[T_HANDLE] = AlwaysNo;
    IsCopyableObjFuncs[T_HANDLE] = AlwaysNo;
#ifdef GAP_ENABLE_SAVELOAD
    SaveObjFuncs[T_HANDLE] = SaveHandle;
    LoadObjFuncs[T_HANDLE] = LoadHandle;
#endif
    return 0;
}

static Int InitLibrary(StructInitInfo *module)
{
    InitGVarFuncsFromTable(Functions);
    return 0;
}

static StructInitInfo Module = {
    .type = MODULE_DYNAMIC,
    .name = "hugegrp",
    .initKernel = InitKernel,
    .initLibrary = InitLibrary,
};

StructInitInfo *Init__Dynamic(void)
{
    return &Module;
}
