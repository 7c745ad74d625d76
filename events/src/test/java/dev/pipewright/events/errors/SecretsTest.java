package dev.pipewright.events.errors;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
    private static final String SECRET = "s3cr3tValue0123456789abcd";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "could not reach postgresql://etl:%s@db:5432/shop",
                "redis://:%s@cache",
                "jdbc:postgresql://db/shop?user=etl&password=%s&ssl=true",
                "jdbc:oracle:thin:etl/%s@db:1521/shop",
                "Server=db;PWD=%s;Encrypt=yes",
                "host=db password='%s' dbname=shop",
                "{\"client_secret\": \"%s\", \"user\": \"etl\"}",
                "{\\\"password\\\": \\\"%s\\\"}",
                "profile:\n  password: %s\n  user: etl",
                "AWS_SECRET_ACCESS_KEY=%s dbt run",
                "Authorization: Basic %s",
                "sent Bearer %s and got 401",
                "mysql --password %s shop",
                "https://account.example/file?sv=1&sig=%s",
                "-----BEGIN RSA PRIVATE KEY-----%s-----END RSA PRIVATE KEY----- is invalid"
            })
    void removesOnlyTheSecret(String template) {
        String redacted = Secrets.redact(template.formatted(SECRET));
        assertThat(redacted).isEqualTo(template.formatted("[redacted]"));
        assertThat(Secrets.redact(redacted)).isEqualTo(redacted);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ghp_", "ghs_4711_eyJh.", "glpat-", "xoxb-", "sk-ant-", "dbtc_"})
    void removesKeysByTheirShape(String prefix) {
        assertThat(Secrets.redact("rejected " + prefix + SECRET + ".")).isEqualTo("rejected [redacted].");
    }

    @ParameterizedTest
    @ValueSource(strings = {"p@ss", "p/ss", "p:ss#1"})
    void removesUrlPasswordsThatWereNotEscaped(String password) {
        assertThat(Secrets.redact("mysql://etl:" + password + "@db/shop")).isEqualTo("mysql://etl:[redacted]@db/shop");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "password authentication failed for user \"etl\"",
                "Access denied for user 'etl'@'host' (using password: YES)",
                "ORA-00904: \"PASSWORD\": invalid identifier",
                "column \"api_key\" does not exist",
                "Duplicate key \"id: 1\" violates primary key constraint",
                "expected token ',', got 'x'",
                "the bearer token expired",
                "https://example.org:8443/users/a@example.org"
            })
    void leavesOrdinaryErrorsAlone(String text) {
        assertThat(Secrets.redact(text)).isEqualTo(text);
    }
}
