package oracle;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

final class Json {
  static String of(Object value) {
    return switch (value) {
      case String text -> text.chars().mapToObj(Json::escape).collect(joining("", "\"", "\""));
      case Collection<?> items -> items.stream().map(Json::of).collect(joining(",", "[", "]"));
      case Map<?, ?> fields -> new TreeMap<>(fields).entrySet().stream()
          .map(field -> of(field.getKey()) + ":" + of(field.getValue()))
          .collect(joining(",", "{", "}"));
      default -> value.toString();
    };
  }

  private static String escape(int unit) {
    boolean isPlain = unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\';
    return isPlain ? Character.toString(unit) : String.format("\\u%04x", unit);
  }
}
