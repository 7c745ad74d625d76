package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A token, and whom it stands for. */
public record Credential(String token, Caller caller) {
    private static final int SHORTEST_OWN_TOKEN = 16;

    /** The shared viewer token and the named people, as far as they are set. No error quotes what may be a token. */
    public static List<Credential> allIn(Map<String, String> environment) {
        List<Credential> all = new ArrayList<>();
        for (String entry :
                WebSetting.PIPEWRIGHT_PEOPLE.in(environment).orElse("").split("[,\\r\\n]", -1)) {
            if (!entry.isBlank()) {
                all.add(person(entry, "Entry " + (all.size() + 1) + " of PIPEWRIGHT_PEOPLE"));
            }
        }
        WebSetting.PIPEWRIGHT_VIEWER_TOKEN.in(environment).ifPresent(token -> all.add(shared(token, Role.VIEWER)));
        return all;
    }

    static Credential shared(String token, Role role) {
        return new Credential(token, new Caller(role, null));
    }

    private static Credential person(String entry, String place) {
        String[] parts = entry.split(":", 3);
        if (parts.length < 3 || parts[0].isBlank()) {
            throw new BadInputException(place + " must be name:role:token");
        }
        Role role = Stream.of(Role.values())
                .filter(known -> known.label().equalsIgnoreCase(parts[1].strip()))
                .findFirst()
                .orElseThrow(() -> new BadInputException(place + " must have the role viewer, sender or approver"));
        String token = parts[2].strip();
        if (token.length() < SHORTEST_OWN_TOKEN || !token.matches("\\p{Graph}+")) {
            throw new BadInputException(place + " needs a token of at least " + SHORTEST_OWN_TOKEN
                    + " ASCII characters without spaces; 'openssl rand -hex 24' makes one");
        }
        return new Credential(token, new Caller(role, Access.personsName(parts[0])));
    }

    /** The variable or person that it belongs to, and never the token. */
    @Override
    public String toString() {
        if (caller.name() != null) {
            return "the token of " + caller.name();
        }
        return switch (caller.role()) {
            case VIEWER -> "PIPEWRIGHT_VIEWER_TOKEN";
            case SENDER -> "PIPEWRIGHT_TOKEN";
            case APPROVER -> "PIPEWRIGHT_APPROVER_TOKEN";
        };
    }
}
