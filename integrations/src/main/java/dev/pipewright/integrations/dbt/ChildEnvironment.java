package dev.pipewright.integrations.dbt;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What dbt may see of the service's environment. */
final class ChildEnvironment {
    private static final Pattern NAMED = Pattern.compile("env_var\\s*\\(\\s*\\\\?['\"]+(\\w+)");
    private static final Pattern SECRET_NAME =
            Pattern.compile("(?i)secret|passw|passphrase|token|credential|private|cookie|apikey|keyfile|webhook"
                    + "|(^|_)(pass|pwd|key|pat|dsn|auth|authorization)($|_)");
    private static final Pattern SECRET_VALUE = Pattern.compile("(?i)://[^/\\s]*:\\S*@|password=|-----BEGIN");

    private ChildEnvironment() {}

    static boolean isSecretName(String name) {
        return SECRET_NAME.matcher(name).find();
    }

    static boolean isSecret(String name, String value) {
        return isSecretName(name) || SECRET_VALUE.matcher(value).find();
    }

    static Map<String, String> of(DbtProject project, List<String> allowed, Map<String, String> service) {
        Set<String> named = new HashSet<>();
        for (String path : project.templates()) {
            NAMED.matcher(project.code().text(path)).results().forEach(call -> named.add(call.group(1)));
        }
        Map<String, String> environment = new HashMap<>();
        service.forEach((name, value) -> {
            boolean harmless = !isSecret(name, value);
            boolean wanted = name.matches("PATH|LANG|LANGUAGE|LC_\\w+|TZ")
                    || allowed.contains(name)
                    || (named.contains(name) && harmless);
            if (wanted && !name.startsWith("PIPEWRIGHT_")) {
                environment.put(name, value);
            }
        });
        if (service.containsKey("HOME")) {
            // A dbt from "pip install --user" would look for its libraries in the scratch home folder.
            environment.put("PYTHONUSERBASE", service.getOrDefault("PYTHONUSERBASE", service.get("HOME") + "/.local"));
        }
        environment.put("DO_NOT_TRACK", "1");
        environment.put("DBT_SEND_ANONYMOUS_USAGE_STATS", "false");
        environment.put("PYTHONUTF8", "1");
        environment.put("PYTHONHASHSEED", "0");
        return environment;
    }

    /** Fetching packages may need these; building does not. */
    static Map<String, String> proxies(Map<String, String> service) {
        Map<String, String> proxies = new HashMap<>(service);
        proxies.keySet()
                .removeIf(name ->
                        !name.matches("(?i)(https?|no)_proxy|SSL_CERT_FILE|REQUESTS_CA_BUNDLE|DBT_PACKAGE_HUB_URL"));
        return proxies;
    }
}
