package org.locsip.store.format;

import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.DURATION;
import static org.locsip.store.format.Format.FLAG;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.INTEGER;
import static org.locsip.store.format.Format.REAL;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.anyOf;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.ShapeFormats.SHAPE;

import java.math.BigDecimal;
import java.time.Duration;
import org.locsip.filters.Appearance;
import org.locsip.filters.Changed;
import org.locsip.filters.CollectionCrossing;
import org.locsip.filters.CollectionId;
import org.locsip.filters.Condition;
import org.locsip.filters.ConditionState;
import org.locsip.filters.Crossing;
import org.locsip.filters.Crossing.Direction;
import org.locsip.filters.ElementPath;
import org.locsip.filters.Moved;
import org.locsip.filters.Moved.Axes;
import org.locsip.filters.Range;
import org.locsip.filters.Side;
import org.locsip.filters.SpeedExceeds;
import org.locsip.filters.Transition;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * The stored form of each filter condition, and of its state. Conditions are stored compiled, so
 * that reading them parses no XML and applies no limit again.
 */
final class ConditionFormats {

  private static final WeakInterner<Shape, Region> OUTLINED = new WeakInterner<>();

  private static final Format<BigDecimal> DECIMAL = TEXT.as(BigDecimal::new, BigDecimal::toString);

  private static final Format<ElementPath.Name> NAME =
      message(
          (it, out) -> out.put(1, it.namespace()).put(2, it.local()),
          in -> new ElementPath.Name(in.find(1, COMMON_TEXT), in.find(2, COMMON_TEXT)));

  private static final Format<ElementPath.WithAttribute> WITH_ATTRIBUTE =
      message(
          (it, out) -> out.put(1, NAME, it.name()).put(2, it.value()),
          in -> new ElementPath.WithAttribute(in.get(1, NAME), in.find(2, TEXT)));

  private static final Format<ElementPath.Predicate> PREDICATE =
      anyOf(
          ElementPath.Predicate.class,
          new Type<>(
              1,
              ElementPath.AtPosition.class,
              INTEGER.as(ElementPath.AtPosition::new, ElementPath.AtPosition::position)),
          new Type<>(2, ElementPath.WithAttribute.class, WITH_ATTRIBUTE));

  private static final Format<ElementPath.Step> STEP =
      message(
          (it, out) ->
              out.put(1, it.anyDepth())
                  .put(2, NAME, it.name())
                  .putAll(3, PREDICATE, it.predicates()),
          in -> new ElementPath.Step(in.flag(1), in.get(2, NAME), in.all(3, PREDICATE)));

  private static final Format<ElementPath> PATH =
      STEP.list().as(ElementPath::new, ElementPath::steps);

  static final Format<Region> REGION = SHAPE.as(ConditionFormats::region, Region::shape);

  private static final Format<Direction> DIRECTION =
      oneOf(Direction.ENTER, Direction.EXIT, Direction.EITHER);

  private static final Format<Crossing> CROSSING =
      message(
          (it, out) ->
              out.put(1, REGION, it.region())
                  .put(2, DIRECTION, it.direction())
                  .put(3, DURATION, it.dwell(), Duration.ZERO)
                  .put(4, it.name())
                  .put(5, FLAG, it.ignoresCoarseFixes(), isLocsip(it.direction()))
                  .put(6, it.late())
                  .put(7, it.passing()),
          in ->
              new Crossing(
                  in.get(1, REGION),
                  in.get(2, DIRECTION),
                  in.get(3, DURATION, Duration.ZERO),
                  in.find(4, COMMON_TEXT),
                  in.get(5, FLAG, isLocsip(in.get(2, DIRECTION))),
                  in.flag(6),
                  in.flag(7)));

  private static final Format<CollectionCrossing> COLLECTION =
      message(
          (it, out) ->
              out.put(1, USER, it.collection().owner())
                  .put(2, it.collection().name())
                  .put(3, DURATION, it.dwell(), Duration.ZERO)
                  .put(4, it.late())
                  .put(5, it.passing()),
          in ->
              new CollectionCrossing(
                  new CollectionId(in.get(1, USER), in.get(2, COMMON_TEXT)),
                  in.get(3, DURATION, Duration.ZERO),
                  in.flag(4),
                  in.flag(5)));

  private static final Format<Axes> AXES = oneOf(Axes.HORIZONTAL, Axes.VERTICAL, Axes.ALL);

  private static final Format<Moved> MOVED =
      message(
          (it, out) -> out.put(1, AXES, it.axes()).put(2, it.metres()),
          in -> new Moved(in.get(1, AXES), in.real(2)));

  private static final Format<Changed> CHANGED =
      message(
          (it, out) -> out.put(1, PATH, it.path()).put(2, DECIMAL, it.by()),
          in -> new Changed(in.get(1, PATH), in.find(2, DECIMAL)));

  private static final Format<Transition> TRANSITION =
      message(
          (it, out) ->
              out.put(1, PATH, it.path())
                  .put(2, it.from())
                  .put(3, it.to())
                  .put(4, DECIMAL, it.by()),
          in ->
              new Transition(
                  in.get(1, PATH), in.find(2, TEXT), in.find(3, TEXT), in.find(4, DECIMAL)));

  private static final Format<Appearance> APPEARANCE =
      message(
          (it, out) -> out.put(1, PATH, it.path()).put(2, it.added()),
          in -> new Appearance(in.get(1, PATH), in.flag(2)));

  private static final Format<Range> RANGE =
      message(
          (it, out) -> out.put(1, USER, it.other()).put(2, it.within()).put(3, it.metres()),
          in -> new Range(in.get(1, USER), in.flag(2), in.real(3)));

  static final Format<Condition> CONDITION =
      anyOf(
          Condition.class,
          new Type<>(1, Crossing.class, CROSSING),
          new Type<>(2, Moved.class, MOVED),
          new Type<>(3, Changed.class, CHANGED),
          new Type<>(4, Transition.class, TRANSITION),
          new Type<>(5, Appearance.class, APPEARANCE),
          new Type<>(
              6, SpeedExceeds.class, REAL.as(SpeedExceeds::new, SpeedExceeds::metresPerSecond)),
          new Type<>(7, Range.class, RANGE),
          new Type<>(8, CollectionCrossing.class, COLLECTION));

  private static final Format<Side> SIDE = oneOf(Side.INSIDE, Side.OUTSIDE, Side.UNDECIDED);

  private static final Format<Crossing.SideState> SIDE_STATE =
      message(
          (it, out) ->
              out.put(1, SIDE, it.side())
                  .put(2, it.located())
                  .put(3, INSTANT, it.dwellingSince())
                  .put(4, it.pending())
                  .put(5, INSTANT, it.timerNotBefore())
                  .put(6, INSTANT, it.enteredAt())
                  .put(7, INSTANT, it.exitedAt()),
          in ->
              new Crossing.SideState(
                  in.get(1, SIDE),
                  in.flag(2),
                  in.find(3, INSTANT),
                  in.flag(4),
                  in.find(5, INSTANT),
                  in.find(6, INSTANT),
                  in.find(7, INSTANT)));

  private static final Format<CollectionCrossing.Sides> SIDES =
      message(
          (it, out) -> out.put(1, it.revision()).putMap(2, COMMON_TEXT, SIDE_STATE, it.fences()),
          in -> new CollectionCrossing.Sides(in.number(1), in.map(2, COMMON_TEXT, SIDE_STATE)));

  private static final Format<ConditionState.EdgeTrigger> EDGE_TRIGGER =
      message(
          (it, out) -> out.put(1, it.holds()).put(2, it.pending()),
          in -> new ConditionState.EdgeTrigger(in.flag(1), in.flag(2)));

  private static final Format<Transition.LastValue> LAST_VALUE =
      message(
          (it, out) -> out.put(1, it.atFrom()).put(2, it.atTo()),
          in -> new Transition.LastValue(in.flag(1), in.flag(2)));

  static final Format<ConditionState> CONDITION_STATE =
      anyOf(
          ConditionState.class,
          new Type<>(
              1,
              ConditionState.Empty.class,
              message((it, out) -> {}, in -> ConditionState.Empty.INSTANCE)),
          new Type<>(2, Crossing.SideState.class, SIDE_STATE),
          new Type<>(3, ConditionState.EdgeTrigger.class, EDGE_TRIGGER),
          new Type<>(4, Transition.LastValue.class, LAST_VALUE),
          new Type<>(
              5,
              Moved.BaseAltitude.class,
              REAL.as(Moved.BaseAltitude::new, Moved.BaseAltitude::metres)),
          new Type<>(6, CollectionCrossing.Sides.class, SIDES));

  private ConditionFormats() {}

  /** Where a record does not say how to take coarse fixes, the direction tells its dialect. */
  private static boolean isLocsip(Direction direction) {
    return direction != Direction.EITHER;
  }

  /** A circle is cheaper to prepare than to look up. */
  private static Region region(Shape shape) {
    return shape instanceof Shape.Circle
        ? prepared(shape)
        : OUTLINED.get(shape, ConditionFormats::prepared);
  }

  private static Region prepared(Shape shape) {
    try {
      return Region.of(shape);
    } catch (InvalidDocumentException e) {
      throw new UnreadableRecordException("a shape is no region", e);
    }
  }
}
