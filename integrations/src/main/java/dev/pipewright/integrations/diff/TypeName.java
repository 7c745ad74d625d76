package dev.pipewright.integrations.diff;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a type as DuckDB spells it. */
record TypeName(String text) {
    private static final Pattern DECIMAL = Pattern.compile("DECIMAL\\((\\d+), ?(\\d+)\\)");
    private static final Map<String, Integer> INTEGER_DIGITS = Map.of(
            "TINYINT",
            3,
            "UTINYINT",
            3,
            "SMALLINT",
            5,
            "USMALLINT",
            5,
            "INTEGER",
            10,
            "UINTEGER",
            10,
            "BIGINT",
            19,
            "UBIGINT",
            20,
            "HUGEINT",
            39,
            "UHUGEINT",
            39);

    boolean is(String name) {
        return text.equals(name);
    }

    boolean isFloat() {
        return is("FLOAT") || is("DOUBLE");
    }

    boolean isExactNumber() {
        return INTEGER_DIGITS.containsKey(text) || DECIMAL.matcher(text).matches();
    }

    boolean isNumber() {
        return isFloat() || isExactNumber() || is("BIGNUM");
    }

    boolean isMoment() {
        return is("DATE") || (text.startsWith("TIMESTAMP") && !isList());
    }

    boolean isList() {
        return text.endsWith("]");
    }

    boolean isStruct() {
        return text.startsWith("STRUCT(") && !isList();
    }

    boolean isMap() {
        return text.startsWith("MAP(") && !isList();
    }

    boolean nestsText() {
        return !is("VARCHAR") && text.contains("VARCHAR");
    }

    boolean fitsInWord() {
        return isFloat()
                || isMoment()
                || is("BOOLEAN")
                || is("BIGINT")
                || is("UBIGINT")
                || is("TIME")
                || (isExactNumber() && wholeDigits() + scale() <= 18);
    }

    int wholeDigits() {
        Matcher decimal = DECIMAL.matcher(text);
        return decimal.matches() ? Integer.parseInt(decimal.group(1)) - scale() : INTEGER_DIGITS.getOrDefault(text, 0);
    }

    int scale() {
        Matcher decimal = DECIMAL.matcher(text);
        return decimal.matches() ? Integer.parseInt(decimal.group(2)) : 0;
    }

    TypeName element() {
        return new TypeName(text.substring(0, text.lastIndexOf('[')));
    }

    /** The type of {@code map_entries} of this map. */
    TypeName entries() {
        List<String> parts = arguments();
        return new TypeName("STRUCT(key %s, value %s)[]".formatted(parts.get(0), parts.get(1)));
    }

    Map<String, TypeName> fields() {
        Map<String, TypeName> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String field : arguments()) {
            List<String> words = split(field, ' ');
            String name = words.get(0);
            fields.put(
                    name.startsWith("\"") ? name.substring(1, name.length() - 1).replace("\"\"", "\"") : name,
                    new TypeName(field.substring(name.length()).strip()));
        }
        return fields;
    }

    private List<String> arguments() {
        return split(text.substring(text.indexOf('(') + 1, text.length() - 1), ',');
    }

    private static List<String> split(String list, char separator) {
        List<String> parts = new ArrayList<>();
        int start = 0;
        int depth = 0;
        char quote = 0;
        for (int at = 0; at < list.length(); at++) {
            char next = list.charAt(at);
            if (quote != 0) {
                quote = next == quote ? 0 : quote;
            } else if (next == '"' || next == '\'') {
                quote = next;
            } else if (next == '(' || next == ')') {
                depth += next == '(' ? 1 : -1;
            } else if (next == separator && depth == 0) {
                parts.add(list.substring(start, at).strip());
                start = at + 1;
            }
        }
        parts.add(list.substring(start).strip());
        return parts;
    }
}
