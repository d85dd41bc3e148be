package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.OTHERS;
import static org.locsip.policy.Documents.READER;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.between;
import static org.locsip.policy.Documents.document;
import static org.locsip.policy.Documents.listed;
import static org.locsip.policy.Documents.override;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;

import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.identity.UserId;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;

class ScheduleRulesTest {
  private static final String BY_DAY =
      "<ls:schedule zone='UTC'><ls:period days='Mon-Fri' from='07:00' until='18:00'/></ls:schedule>";
  private static final Instant NOON = Instant.parse("2030-06-03T12:00:00Z");
  private static final Instant EVENING = Instant.parse("2030-06-03T18:00:00Z");
  private static final Instant MORNING = Instant.parse("2030-06-04T07:00:00Z");
  private static final String BOB_BY_DAY = rule("bob", IS_BOB + BY_DAY, "allow", ALL);
  private static final RulesEditor EDITOR = new RulesEditor(READER.xml(), READER.users());
  private static final UserId BOBS_NAME = new UserId("sip:bob@example.com");

  @Test
  void outsideItTheWatcherIsAdmittedAndGetsNeitherAWiderRuleNorTheDefault() throws Exception {
    Decision night =
        rules(BOB_BY_DAY, rule("rest", OTHERS, "allow", ALL)).decide(BOB, true, EVENING);

    assertThat(night.admitted()).isTrue();
    assertThat(night.isOffSchedule()).isTrue();
    assertThat(night.validUntil()).isEqualTo(MORNING);
    assertThat(night.grantFor(SOMEWHERE.at(EVENING))).isEqualTo(Grant.NOTHING);
    assertThat(night.grantFor(SOMEWHERE.at(NOON))).isEqualTo(Grant.NOTHING);
    assertThat(night.grantInItsPeriod(SOMEWHERE.at(NOON))).isEqualTo(Grant.UNRESTRICTED);
    assertThat(night.grantInItsPeriod(SOMEWHERE.at(EVENING))).isEqualTo(Grant.NOTHING);
  }

  @Test
  void aPeriodShowsOnlyItsOwnFixesAndTheGrantIsDescribedTheSameAllWeek() throws Exception {
    Decision morning = rules(BOB_BY_DAY).decide(BOB, false, MORNING);

    assertThat(morning.grantFor(SOMEWHERE.at(MORNING))).isEqualTo(Grant.UNRESTRICTED);
    assertThat(morning.grantFor(SOMEWHERE.at(MORNING.minusMillis(1)))).isEqualTo(Grant.NOTHING);
    assertThat(morning.grantFor(SOMEWHERE.at(NOON))).isEqualTo(Grant.NOTHING);
    assertThat(morning.describeGrants())
        .isEqualTo(rules(BOB_BY_DAY).decide(BOB, false, EVENING).describeGrants())
        .isNotEqualTo(
            rules(BOB_BY_DAY.replace("Fri", "Thu")).decide(BOB, false, MORNING).describeGrants());
  }

  @Test
  void theHoursOfALostListLimitTheDefault() throws Exception {
    Rules rules = rules(rule("staff", listed("lost") + BY_DAY, "allow", ALL)).withLists(Map.of());
    Decision night = rules.decide(BOB, true, EVENING);

    assertThat(night.grantFor(SOMEWHERE.at(NOON))).isEqualTo(Grant.NOTHING);
    assertThat(night.scheduleChangedAt()).isEqualTo(EVENING);
    assertThat(night.validUntil()).isEqualTo(MORNING);
  }

  @Test
  void aBlockWithAScheduleCannotBeStoredAndElsewhereBlocksAtAnyHour() throws Exception {
    for (String block :
        new String[] {override("no", IS_BOB + BY_DAY), rule("no", IS_BOB + BY_DAY, "block", "")}) {
      assertThatThrownBy(() -> READER.validate(document(block)))
          .isInstanceOf(ConstraintException.class)
          .hasMessageContaining("a block cannot have a schedule");
      assertThat(rules(block).decide(BOB, true, NOON).admitted()).isFalse();
      assertThat(rules(block).decide(BOB, true, EVENING).admitted()).isFalse();
      assertThat(EDITOR.describe(document(block)).get(0).what()).contains("at any hour");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UTC, Mars/Olympus, is not a time zone",
    "zone=, timezone=, has no attribute timezone",
    "Mon-Fri, '', is not a day",
    "07:00, 7, is not a time such as 07:00",
    "18:00, 07:00, must not end when it begins",
    "<ls:period.*/>, '', needs 1 to 32 periods",
    ".+, $0$0, only one schedule"
  })
  void aFaultyOneIsNamedAndAdmitsNobody(String part, String faulty, String cause) throws Exception {
    byte[] document = document(rule("bob", IS_BOB + BY_DAY.replaceAll(part, faulty), "allow", ALL));

    assertThatThrownBy(() -> READER.validate(document)).hasMessageContaining(cause);
    assertThat(READER.readStored(document).decide(BOB, true, NOON).admitted()).isFalse();
  }

  @Test
  void allowReplacesAllHoursAndSaysWhenItLiftsThem() throws Exception {
    Schedule hours = ScheduleText.parse("Mon-Fri 07:00-18:00 UTC");
    byte[] always =
        document(
            rule("bob", IS_BOB, "allow", ALL),
            rule(
                "june",
                IS_BOB + between("2030-06-01T00:00:00Z", "2030-07-01T00:00:00Z"),
                "allow",
                ALL),
            rule("work", "<identity><many domain='example.com'/></identity>", "allow", ALL));

    byte[] limited = EDITOR.allow(always, BOBS_NAME, Grant.UNRESTRICTED, hours).document();

    READER.validate(limited);
    assertThat(READER.read(limited).decide(BOB, true, EVENING).isOffSchedule()).isTrue();
    assertThat(EDITOR.describe(limited).get(0).what())
        .isEqualTo("may see the exact location, during Mon-Fri 07:00-18:00 UTC");
    assertThat(EDITOR.allow(limited, BOBS_NAME, Grant.UNRESTRICTED, hours).changed()).isFalse();
    Edit lifted = EDITOR.allow(limited, BOBS_NAME, Grant.UNRESTRICTED);
    assertThat(lifted.notes())
        .contains("Rule \"bob\" is no longer limited to Mon-Fri 07:00-18:00 UTC.");
    assertThat(READER.read(lifted.document()).decide(BOB, true, EVENING).isOffSchedule()).isFalse();
  }
}
