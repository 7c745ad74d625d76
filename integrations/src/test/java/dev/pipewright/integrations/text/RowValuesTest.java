package dev.pipewright.integrations.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowValuesTest {
    private static String masked(String text) {
        return Disclosure.MASKED.apply(RowValues.markIn(text));
    }

    /** Every value has "zq" or "4711" in it. */
    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '§', textBlock = """
            Conversion Error: Could not convert string 'zq' to INT32 when casting from source column fee ¦ Could not convert string '‹masked›' to INT32 when casting from source column fee
            Conversion Error: Could not convert string 'O'Zq' and zqx' to DECIMAL(9,2) ¦ DECIMAL(9,2)
            Conversion Error: Could not convert string 'a›zq‹b› zq' to INT32 ¦ to INT32
            Conversion Error: Could not convert string 'column "zq" does not exist' to INT32 ¦ to INT32
            Conversion Error: Could not convert string 'first↵zq second' to INT32 ¦ Could not convert string
            Invalid Input Error: Could not parse string "zq" according to format specifier "%Y-%m-%d"↵zq↵^ ¦ format specifier "%Y-%m-%d"
            Out of Range Error: Overflow in addition of INT32 (2147471100 + 4711)! ¦ Overflow in addition of INT32
            Constraint Error: Duplicate key "visit_id: 4711" violates primary key constraint. ¦ "visit_id: ‹masked›" violates primary key
            Malformed JSON at byte 0 of input: unexpected character.  Input: open zq ¦ at byte 0 of input: unexpected character
            CSV Error on Line: 12↵Original Line: 4711,zq,open ¦ Line: 12
            duplicate key value violates unique constraint "jobs_pkey"↵DETAIL:  Key (email)=(zq@example.org) already exists. ¦ Key (email)=‹masked› already exists
            null value in column "fee" of relation "visits" violates not-null constraint↵DETAIL:  Failing row contains (4711, zq). ¦ column "fee" of relation "visits"
            Database Error in model stg_visits (models/stg_visits.sql)↵  invalid input syntax for type integer: "zq" ¦ in model stg_visits (models/stg_visits.sql)
            100038 (22018): Numeric value 'zq' is not recognized ¦ 100038 (22018): Numeric value '‹masked›' is not recognized
            Duplicate row detected during DML action↵Row Values: [4711, "zq"] ¦ Duplicate row detected
            [CAST_INVALID_INPUT] The value 'zq' of the type "STRING" cannot be cast to "INT" because it is malformed. ¦ of the type "STRING" cannot be cast to "INT"
            Bad int64 value: zq ¦ Bad int64 value:
            Cannot insert duplicate key in object 'dbo.visits'. The duplicate key value is (zq). ¦ Cannot insert duplicate key
            ValueError: could not convert string to float: 'zq 4711 ¦ ValueError: could not convert string to float
            {"error": "invalid input syntax for type date: \\"zq\\""} ¦ ‹masked›
            2026-03-01 02:00:07 ERROR - no ledger for customer Zqa Zqb, iban DE4711, mail zq@example.org, name=zq ¦ 2026-03-01 02:00:07 ERROR - no ledger for customer ‹masked›
            ›› ‹ 3 rows are off, such as 'zq' ¦ ››
            12 of 300 rows have unexpected values: zq, zqx ¦ 12 of 300 rows
            """)
    void valuesGoAndTheRestStays(String error, String kept) {
        String text = error.replace('↵', '\n');

        assertThat(masked(text))
                .doesNotContainIgnoringCase("zq")
                .doesNotContain("4711")
                .contains(kept);
        assertThat(masked(RowValues.markIn(text)))
                .doesNotContainIgnoringCase("zq")
                .doesNotContain("4711");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '§', textBlock = """
            Binder Error: Referenced column "Gebühr" not found in FROM clause!↵Candidate bindings: "charge", "state"↵LINE 3: select fee from visits
            Catalog Error: Table with name stg_visit does not exist!
            Binder Error: No function matches the given name and argument types 'sum(VARCHAR)'. You might need to add explicit type casts.
            Parser Error: syntax error at or near "form"
            SQL compilation error: error line 4 at position 7 invalid identifier 'FEE'
            permission denied for table visits
            Got 2 results, configured to fail if != 0
            Query exceeded the time limit of 600 s
            67 rows, against 1200 in the last good run
            """)
    void aMessageWithNoValueIsLeftAsItIs(String error) {
        assertThat(RowValues.markIn(error.replace('↵', '\n'))).isEqualTo(error.replace('↵', '\n'));
    }

    @Test
    void aMarkThatWasCutMasksItsLineAndNoMore() {
        String cut = Words.shorten("It holds " + RowValues.mark("one\ntwo three"), 20);

        assertThat(Disclosure.MASKED.apply(cut + "\nNext step")).isEqualTo("It holds ‹masked›\nNext step");
    }

    @Test
    void aHugeLineIsRead() {
        assertThat(masked("Could not convert string " + "zq-'a ".repeat(20_000) + "zq_".repeat(20_000)))
                .doesNotContain("zq");
    }
}
