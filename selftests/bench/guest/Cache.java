// SPDX-License-Identifier: GPL-2.0

import java.util.Random;

/** Usage: Cache KEYS PER_SECOND SECONDS. A cache of 1 KiB values, used as kvload uses Redis. */
public final class Cache {
	private static final int BATCH = 500;

	public static void main(String[] arguments) throws InterruptedException {
		byte[][] values = new byte[Integer.parseInt(arguments[0])][1000];
		long perSecond = Long.parseLong(arguments[1]);
		long start = System.currentTimeMillis();
		long end = start + 1000 * Long.parseLong(arguments[2]);
		Random random = new Random(1);

		for (long asked = BATCH; System.currentTimeMillis() < end; asked += BATCH) {
			for (int i = 0; i < BATCH; i++) {
				double chance = random.nextDouble();

				values[(int) (values.length * chance * chance * chance)][0]++;
			}
			System.out.println(asked);
			Thread.sleep(Math.max(start + 1000 * asked / perSecond - System.currentTimeMillis(), 0));
		}
	}
}
