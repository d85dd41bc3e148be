package org.locsip.policy;

import static org.locsip.policy.RuleNamespaces.LOCSIP;

import java.util.List;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads a {@code schedule} element. */
public final class ScheduleReader {
  private ScheduleReader() {}

  public static Schedule read(Element schedule) throws InvalidDocumentException {
    try {
      List<Schedule.Period> periods =
          schedule.children(LOCSIP, "period").stream().map(ScheduleReader::period).toList();
      return new Schedule(periods, ScheduleText.zone(value(schedule, "zone")));
    } catch (IllegalArgumentException e) {
      throw new InvalidDocumentException("schedule: " + e.getMessage(), e);
    }
  }

  private static Schedule.Period period(Element period) {
    return new Schedule.Period(
        ScheduleText.days(value(period, "days")),
        ScheduleText.time(value(period, "from")),
        ScheduleText.time(value(period, "until")));
  }

  private static String value(Element element, String attribute) {
    return element.exactAttribute(attribute, "").strip();
  }
}
