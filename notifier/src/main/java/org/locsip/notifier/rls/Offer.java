package org.locsip.notifier.rls;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Instance;

/**
 * A member's state, offered to the list for one NOTIFY.
 *
 * @param isStillValid asked before each transmission of the NOTIFY. False if the rules have changed
 *     meanwhile.
 * @param settle told what became of it. Unless it was answered, the source will offer it, or
 *     better, again.
 */
public record Offer(Instance instance, BooleanSupplier isStillValid, Consumer<Delivery> settle) {}
