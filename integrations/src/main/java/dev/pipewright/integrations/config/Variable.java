package dev.pipewright.integrations.config;

import dev.pipewright.events.BadInputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A setting of the service, read from the environment. Each topic declares an enum of these, and a test holds the manual to them. */
public interface Variable {
    String name();

    /** Empty when there is no default. */
    String fallback();

    /** A variable that is set but blank counts as not set. */
    default Optional<String> in(Map<String, String> environment) {
        return Stream.of(environment.getOrDefault(name(), "").strip(), fallback())
                .filter(value -> !value.isEmpty())
                .findFirst();
    }

    default Optional<Integer> numberIn(Map<String, String> environment, int max) {
        return in(environment).map(value -> {
            if (!value.matches("[1-9]\\d{0,8}") || Integer.parseInt(value) > max) {
                throw new BadInputException(
                        "%s must be a whole number from 1 to %d, not '%s'".formatted(name(), max, value));
            }
            return Integer.valueOf(value);
        });
    }

    /** Separated by commas. */
    default List<String> listIn(Map<String, String> environment) {
        return in(environment).stream()
                .flatMap(value -> Stream.of(value.split(",", -1)))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }
}
