#include "storage/io/powers.h"

#include <string.h>

enum { STRIDE = 22, LOWEST_POWER = -308 };

/* 5^(STRIDE j) from LOWEST_POWER on, each rounded to a double and then the rest likewise. */
static const dd coarse[] = {
    {0x1.cc359e067a349p-716, -0x1.1048236dbc6b4p-770},
    {0x1.e74404f3daadbp-665, -0x1.baca5e56c543ap-719},
    {0x1.01f4d0ff10390p-613, -0x1.c60c66672d0d9p-670},
    {0x1.111f32f2f4bc0p-562, 0x1.2d6d8406c9524p-617},
    {0x1.212dd4de70913p-511, 0x1.3cffc34b2177cp-568},
    {0x1.322e220a5b17ep-460, 0x1.e2ba8dee8a96ap-514},
    {0x1.442e4fb671960p-409, 0x1.7dc56d0072d28p-467},
    {0x1.573d68f903ea2p-358, 0x1.4f066ea92f3f3p-413},
    {0x1.6b6b5b5155ff0p-307, 0x1.701b033324265p-363},
    {0x1.80c903f7379f2p-256, -0x1.630dd09ebce84p-310},
    {0x1.97683df2f268dp-205, 0x1.e52795a0501d7p-259},
    {0x1.af5bf109550f2p-154, 0x1.775b0ed81dcc7p-209},
    {0x1.c8b8218854567p-103, 0x1.82c65c4d3edbcp-157},
    {0x1.e392010175ee6p-52, -0x1.a7566d9cba769p-106},
    {0x1.0000000000000p+0, 0x0.0p+0},
    {0x1.0f0cf064dd592p+51, 0x0.0p+0},
    {0x1.1efc659cf7d4cp+102, -0x1.c80dbeffee2f0p+48},
    {0x1.2fdbb0e39fb47p+153, 0x1.2b4bbac5f871ep+99},
    {0x1.41b8ebe2ef1c7p+204, 0x1.d6696361ae3dbp+149},
    {0x1.54a3047c694fep+255, -0x1.2142b4b90fa66p+200},
    {0x1.68a9c942f3ba3p+306, 0x1.dca6eaf916631p+249},
    {0x1.7dddf6b095ff1p+357, -0x1.fc5504aaf0053p+302},
    {0x1.945145230b378p+408, -0x1.b20a11c22bf0cp+351},
    {0x1.ac1677aad4ab1p+459, -0x1.0e758e1ddc273p+404},
    {0x1.c5416bb92e3e6p+510, 0x1.d172257324208p+452},
    {0x1.dfe729b9ff153p+561, -0x1.b89101da59888p+507},
    {0x1.fc1df6a7a61bbp+612, -0x1.94096e39963e3p+558},
    {0x1.0cfeb353a97dbp+664, -0x1.3fb6127154333p+609},
    {0x1.1ccf385ebc8a0p+715, -0x1.c2a3c3d855605p+658},
    {0x1.2d8dc1d56a13dp+766, -0x1.b2a13587cbcf2p+711},
};

/* The powers in between, all exact. */
static const double fine[STRIDE] = {1.0,
                                    5.0,
                                    25.0,
                                    125.0,
                                    625.0,
                                    3125.0,
                                    15625.0,
                                    78125.0,
                                    390625.0,
                                    1953125.0,
                                    9765625.0,
                                    48828125.0,
                                    244140625.0,
                                    1220703125.0,
                                    6103515625.0,
                                    30517578125.0,
                                    152587890625.0,
                                    762939453125.0,
                                    3814697265625.0,
                                    19073486328125.0,
                                    95367431640625.0,
                                    476837158203125.0};

dd todai_times_power_of_five(uint64_t digits, int power)
{
    const int index = power - LOWEST_POWER;
    const dd exact = dd_two_sum((double)(digits >> 32) * 0x1p32, (double)(digits & UINT32_MAX));
    return dd_multiply(exact, dd_multiply_double(coarse[index / STRIDE], fine[index % STRIDE]));
}

double todai_power_of_two(int power)
{
    const uint64_t bits = (uint64_t)(power + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
