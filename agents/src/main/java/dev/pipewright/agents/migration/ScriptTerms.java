package dev.pipewright.agents.migration;

import dev.pipewright.agents.proof.Term;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A script's code as terms, without its comments. SQL within Python is read as SQL. */
final class ScriptTerms {
    private ScriptTerms() {}

    static List<Term> of(String path, String text) {
        if (!Cell.isPython(path)) {
            return Term.of(text.replaceAll("(?m)^-- ?MAGIC", ""));
        }
        Python python = Python.of(text);
        List<SparkSql> queries = SparkSql.in(python);
        List<Span> inSql = queries.stream().map(SparkSql::span).toList();
        List<PythonToken> tokens = python.tokens();
        List<Term> terms = new ArrayList<>();
        for (int at = 0; at < tokens.size(); at++) {
            PythonToken token = tokens.get(at);
            boolean called = at + 1 < tokens.size() && tokens.get(at + 1).is("(");
            switch (token.kind()) {
                case NAME ->
                    terms.add(new Term(
                            called ? Term.Role.FUNCTION : Term.Role.NAME,
                            token.text().toLowerCase(Locale.ROOT)));
                case NUMBER -> terms.addAll(Term.of(token.text()));
                case SYMBOL, END ->
                    terms.add(new Term(Term.Role.SYMBOL, token.text().strip()));
                case STRING -> {
                    if (inSql.stream().noneMatch(sql -> token.span().contains(sql))) {
                        terms.add(new Term(
                                Term.Role.STRING,
                                token.text().replaceAll("^[a-zA-Z]*(\"\"\"|'''|\"|')|(\"\"\"|'''|\"|')$", "")));
                    }
                }
                case COMMENT -> {}
            }
        }
        queries.forEach(query -> terms.addAll(Term.of(query.sql())));
        return terms;
    }
}
