// The power spectrum of a signal, averaged over frames, by an in-place radix-2 Fourier transform.
#include <math.h>
#include <stdio.h>

enum { N = 4096, FRAMES = 2000 };
// The padding keeps the arrays from falling into the same sets of the cache.
static double cosines[N / 2 + 8], sines[N / 2 + 8], re[N + 8], im[N + 8], power[N];

// The angle comes from halving a right angle, since `sin` and `cos` differ between runtimes.
static void roots_of_unity(void) {
    double c = 0, s = -1;
    for (int order = 4; order < N; order *= 2) {
        c = sqrt((1 + c) / 2);
        s = s / (2 * c);
    }
    cosines[0] = 1;
    for (int k = 0; k < N / 2 - 1; k++) {
        cosines[k + 1] = cosines[k] * c - sines[k] * s;
        sines[k + 1] = cosines[k] * s + sines[k] * c;
    }
}

static void fft(void) {
    for (int i = 1, j = 0; i < N; i++) {
        int bit = N >> 1;
        for (; j & bit; bit >>= 1) j ^= bit;
        j ^= bit;
        if (i < j) {
            double r = re[i], m = im[i];
            re[i] = re[j];
            im[i] = im[j];
            re[j] = r;
            im[j] = m;
        }
    }
    for (int size = 2; size <= N; size *= 2) {
        int half = size / 2, stride = N / size;
        for (int start = 0; start < N; start += size) {
            for (int k = 0; k < half; k++) {
                int a = start + k, b = a + half;
                double c = cosines[k * stride], s = sines[k * stride], ar = re[a], ai = im[a];
                double tr = re[b] * c - im[b] * s, ti = re[b] * s + im[b] * c;
                re[b] = ar - tr;
                im[b] = ai - ti;
                re[a] = ar + tr;
                im[a] = ai + ti;
            }
        }
    }
}

int main(void) {
    roots_of_unity();
    for (int frame = 0; frame < FRAMES; frame++) {
        for (int i = 0; i < N; i++) {
            re[i] = (i * 37 + frame) % 101 / 50.0 - 1;
            im[i] = 0;
        }
        fft();
        for (int i = 0; i < N; i++) power[i] += re[i] * re[i] + im[i] * im[i];
    }
    int peak = 0;
    double total = 0;
    for (int i = 0; i < N / 2; i++) {
        if (power[i] > power[peak]) peak = i;
    }
    for (int i = 0; i < N; i++) total += power[i];
    printf("%d %.6f %.6f\n", peak, power[peak] / FRAMES, total / FRAMES);
}
