/** What the notifier shows an operator. */
package org.locsip.notifier.inspect;
