package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Schedule} as people type it. What could mean two things is refused, since the wrong one
 * might show a Target's nights. Each refusal is an {@link IllegalArgumentException}.
 */
public final class ScheduleText {
  public static final String EXAMPLE = "Mon-Fri 07:00-18:00 Europe/Vienna";

  private static final int MAX_LENGTH = 1_000;
  private static final String TIME =
      "(\\d{1,2})(?:[:.h]?(\\d\\d)|h)?(?::00)?(?: ?([ap])\\.?m\\b\\.?)?";
  private static final Pattern HOURS =
      Pattern.compile("(?<!\\d)" + TIME + " ?- ?" + TIME + "(?!\\d)");
  private static final Pattern CLOCK = Pattern.compile("(\\d\\d):(\\d\\d)");

  private static final Pattern DAY_FIRST =
      Pattern.compile("(mon|tue|wed|thu|fri|sat|sun|week(day|end))(s|day)?\\b");

  private ScheduleText() {}

  /** Days and hours, once or several times, and then a zone. Without days, it is every day. */
  public static Schedule parse(String typed) {
    if (typed.length() > MAX_LENGTH) {
      throw new IllegalArgumentException("a schedule has " + MAX_LENGTH + " characters at most");
    }
    String text =
        Normalizer.normalize(typed, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .replaceAll("[\\p{Pd}\\u2212]|\\b(to|till?|until|through|thru)\\b", "-")
            .replaceAll("\\b(from|on|in)\\b|[()]", " ")
            .replaceAll("\\s+", " ");
    List<Schedule.Period> periods = new ArrayList<>();
    Set<DayOfWeek> days = null;
    int end = 0;
    for (Matcher hours = HOURS.matcher(text); hours.find(); end = hours.end()) {
      String named = trimmed(text.substring(end, hours.start()));
      if (!named.isEmpty() || days == null) {
        days = days(named.isEmpty() ? "daily" : named);
      }
      periods.add(period(days, hours));
    }
    if (periods.isEmpty()) {
      throw new IllegalArgumentException("give days, hours and a time zone, as in " + EXAMPLE);
    }
    String zone = trimmed(text.substring(end));
    if (zone.isEmpty() || DAY_FIRST.matcher(zone).lookingAt()) {
      throw new IllegalArgumentException(
          "a time zone must follow the last hours, as in " + EXAMPLE);
    }
    return new Schedule(periods, typedZone(zone));
  }

  private static String trimmed(String text) {
    return text.replaceAll("\\band\\b", ",").replaceAll("^[ ,;&/]+|[ ,;:&]+$", "");
  }

  private static Schedule.Period period(Set<DayOfWeek> days, Matcher hours) {
    int from = minutes(hours.group(1), hours.group(2), hours.group(3));
    int until = minutes(hours.group(4), hours.group(5), hours.group(6));
    boolean twelveHour = hours.group(3) != null;
    boolean mayMeanAfternoon =
        !twelveHour && until < from && from < 13 * 60 && !hours.group(4).startsWith("0");
    if (mayMeanAfternoon || twelveHour != (hours.group(6) != null)) {
      throw new IllegalArgumentException(
          "'%s' is ambiguous: write it like 09:00-17:00 or 9am-5pm".formatted(hours.group()));
    }
    return new Schedule.Period(days, from, until);
  }

  /** A time of day in a document: exactly {@code 07:00}, up to {@code 24:00}. */
  static int time(String text) {
    Matcher clock = CLOCK.matcher(text);
    if (!clock.matches()) {
      throw new IllegalArgumentException("'" + excerpt(text) + "' is not a time such as 07:00");
    }
    return minutes(clock.group(1), clock.group(2), null);
  }

  private static int minutes(String hours, @Nullable String minutes, @Nullable String half) {
    int hour = Integer.parseInt(hours);
    int minute = minutes == null ? 0 : Integer.parseInt(minutes);
    if (minute > 59
        || hour * 60 + minute > Schedule.MINUTES_A_DAY
        || (half != null && (hour < 1 || hour > 12))) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%d:%02d%s is not a time of day",
              hour,
              minute,
              half == null ? "" : half + "m"));
    }
    return (half == null ? hour : hour % 12 + (half.equals("p") ? 12 : 0)) * 60 + minute;
  }

  /** Names and ranges, such as {@code Mon Wed} or {@code Sun-Thu}. */
  static Set<DayOfWeek> days(String text) {
    String names =
        text.strip()
            .toLowerCase(Locale.ROOT)
            .replaceAll("\\bweekdays?\\b", "mon-fri")
            .replaceAll("\\bweekends?\\b", "sat-sun")
            .replaceAll("\\b(daily|every ?day)\\b", "mon-sun")
            .replace(".", "")
            .replaceAll("\\s*+-\\s*+", "-");
    Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
    for (String range : names.split("[\\s,/&+]+", -1)) {
      String[] ends = range.split("-", 2);
      DayOfWeek last = day(ends[ends.length - 1]);
      for (DayOfWeek day = day(ends[0]); day != last; day = day.plus(1)) {
        days.add(day);
      }
      days.add(last);
    }
    return days;
  }

  private static DayOfWeek day(String text) {
    return Stream.of(DayOfWeek.values())
        .filter(
            day ->
                text.length() > 1 && (day.name().toLowerCase(Locale.ROOT) + "s").startsWith(text))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'" + excerpt(text) + "' is not a day: Mon, Tue, Wed, Thu, Fri, Sat or Sun"));
  }

  /** A zone in a document: its name in the tz database, or an offset. */
  static ZoneId zone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "'" + excerpt(name) + "' is not a time zone such as Europe/Vienna or UTC", e);
    }
  }

  /** Also in any case, or by its city alone. */
  private static ZoneId typedZone(String text) {
    String name = text.replace(' ', '_').toUpperCase(Locale.ROOT);
    // Etc/GMT+1 is an hour behind GMT, which is not what GMT+1 means.
    String city = name.matches("[A-Z_-]+") ? "/" + name : "\0";
    List<ZoneId> found =
        ZoneId.getAvailableZoneIds().stream()
            .filter(id -> id.equalsIgnoreCase(name) || id.toUpperCase(Locale.ROOT).endsWith(city))
            .sorted()
            .map(ZoneId::of)
            .toList();
    for (ZoneId zone : found) {
      if (zone.getId().equalsIgnoreCase(name)) {
        return zone;
      }
    }
    if (found.stream().map(ZoneId::getRules).distinct().count() > 1) {
      throw new IllegalArgumentException("'" + excerpt(text) + "' may be any of " + found);
    }
    return found.isEmpty() ? zone(text.toUpperCase(Locale.ROOT)) : found.get(0);
  }

  /** Such as {@code Mon-Wed,Sat}. */
  public static String ofDays(Set<DayOfWeek> days) {
    StringJoiner text = new StringJoiner(",");
    for (int first = 1; first <= 7; first++) {
      if (days.contains(DayOfWeek.of(first))) {
        int last = first;
        while (last < 7 && days.contains(DayOfWeek.of(last + 1))) {
          last++;
        }
        text.add(last == first ? ofDay(first) : ofDay(first) + "-" + ofDay(last));
        first = last;
      }
    }
    return text.toString();
  }

  private static String ofDay(int number) {
    String name = DayOfWeek.of(number).name();
    return name.charAt(0) + name.substring(1, 3).toLowerCase(Locale.ROOT);
  }

  public static String ofTime(int minutes) {
    return String.format(Locale.ROOT, "%02d:%02d", minutes / 60, minutes % 60);
  }
}
