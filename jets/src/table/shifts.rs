//! The rows for slices, pads, shifts and rotations.

use super::row::*;
use crate::native::shifts;

pub(super) static ROWS: &[Row] = rows! {
    full_left_shift_8_1 [0, 1, 14, 1, 3] (W8 * W1) -> (W1 * W8), cost 60, total shifts::full_shift::<8, 1>,
        "9bfa48b7ad510091ba60854462d859efd1a2aa18731b5f0c9e2ba4d89d3aa843";
    full_left_shift_16_1 [0, 1, 14, 1, 4] (W16 * W1) -> (W1 * W16), cost 76, total shifts::full_shift::<16, 1>,
        "b366a816922fc455010fe88a5f6a5cf2cea917e12bd140ae6d43b641e57f42b3";
    full_left_shift_32_1 [0, 1, 14, 1, 5] (W32 * W1) -> (W1 * W32), cost 58, total shifts::full_shift::<32, 1>,
        "d7cd522449118e8100a7662f4df039f8caebf433eb039edc42e8823792ccea8a";
    full_left_shift_64_1 [0, 1, 14, 1, 6] (W64 * W1) -> (W1 * W64), cost 74, total shifts::full_shift::<64, 1>,
        "051f360586c379ac2ce399cbeb687e7753b15d7303dd316cbd123012087cc66f";
    full_left_shift_8_2 [0, 1, 14, 2, 2] (W8 * W2) -> (W2 * W8), cost 64, total shifts::full_shift::<8, 2>,
        "797c208701b2a4e1049e83d695f554b984f5db28215255587c37342151b7241d";
    full_left_shift_16_2 [0, 1, 14, 2, 3] (W16 * W2) -> (W2 * W16), cost 59, total shifts::full_shift::<16, 2>,
        "27960d0df2fbbc38993d86fb8f0cd2c3434edb11048213c1411893ca9933b2ee";
    full_left_shift_32_2 [0, 1, 14, 2, 4] (W32 * W2) -> (W2 * W32), cost 73, total shifts::full_shift::<32, 2>,
        "13063d62938329311fb7dabb15c3fe58c28876830097ecc6bfdd480be1988146";
    full_left_shift_64_2 [0, 1, 14, 2, 5] (W64 * W2) -> (W2 * W64), cost 70, total shifts::full_shift::<64, 2>,
        "34bb51626b1d6b897abc155d034fe0663a0ec0fd8f640e5fe1bf3cb7670a2925";
    full_left_shift_8_4 [0, 1, 14, 3, 1] (W8 * W4) -> (W4 * W8), cost 72, total shifts::full_shift::<8, 4>,
        "37bdac91538f2219cb89df0ef9f197cd68031f2767e894f001c26fff5eeb58cd";
    full_left_shift_16_4 [0, 1, 14, 3, 2] (W16 * W4) -> (W4 * W16), cost 68, total shifts::full_shift::<16, 4>,
        "655137bec5c0368f29bc992c88421a15985640397b617fc48d33210fc0053ad1";
    full_left_shift_32_4 [0, 1, 14, 3, 3] (W32 * W4) -> (W4 * W32), cost 59, total shifts::full_shift::<32, 4>,
        "25a1b5dde5db284e8a8821267c26530114bbe671cfafb44a60d7502767db782e";
    full_left_shift_64_4 [0, 1, 14, 3, 4] (W64 * W4) -> (W4 * W64), cost 66, total shifts::full_shift::<64, 4>,
        "94b73dadc3eeeb2ee4a4d444dd0f72ac306201f2ffcf714b8ebe7982744c0c7e";
    full_left_shift_16_8 [0, 1, 14, 4, 1] (W16 * W8) -> (W8 * W16), cost 68, total shifts::full_shift::<16, 8>,
        "168f576aa56ea47e070646e78896beb2498b1ae6b1ff9c786270e95565841929";
    full_left_shift_32_8 [0, 1, 14, 4, 2] (W32 * W8) -> (W8 * W32), cost 60, total shifts::full_shift::<32, 8>,
        "ce5470afbfadbfba68f9b2d5b0645a4408be6f85a69c7f09d096455368048764";
    full_left_shift_64_8 [0, 1, 14, 4, 3] (W64 * W8) -> (W8 * W64), cost 68, total shifts::full_shift::<64, 8>,
        "0ef714757ecf11ca3c73ce25ef24ee7295dd4171cc16287fe6971bd67b478b46";
    full_left_shift_32_16 [0, 1, 14, 5, 1] (W32 * W16) -> (W16 * W32), cost 52, total shifts::full_shift::<32, 16>,
        "8bd80d4d2f8b2246c12315c42841b4e40a71ae76966a08954d666b8632867437";
    full_left_shift_64_16 [0, 1, 14, 5, 2] (W64 * W16) -> (W16 * W64), cost 69, total shifts::full_shift::<64, 16>,
        "b248be4dfcb88c5d89b1ca6186a041e902b4c8a62bb16e09fe15616e0e3abd6d";
    full_left_shift_64_32 [0, 1, 14, 6, 1] (W64 * W32) -> (W32 * W64), cost 73, total shifts::full_shift::<64, 32>,
        "9dac8cd7fd8b48889e55c5aa12fe97b729febc041a9fff44c4d9b6f1e07eb442";
    full_right_shift_8_1 [0, 1, 15, 1, 3] (W1 * W8) -> (W8 * W1), cost 59, total shifts::full_shift::<8, 1>,
        "5669dbfcc633ec0bdf59e22f03ed4b64192095f5df20ffc12dd90d7cda11374f";
    full_right_shift_16_1 [0, 1, 15, 1, 4] (W1 * W16) -> (W16 * W1), cost 55, total shifts::full_shift::<16, 1>,
        "7ebe0c66c3c7dc16a5469e9179098417ac5f20a39cc41ac382fb1dbd98e8e30f";
    full_right_shift_32_1 [0, 1, 15, 1, 5] (W1 * W32) -> (W32 * W1), cost 49, total shifts::full_shift::<32, 1>,
        "9b42c8f33bc5750e2a83aadbf29cc7fcb950fe5a40aa0ec52452e533f825a115";
    full_right_shift_64_1 [0, 1, 15, 1, 6] (W1 * W64) -> (W64 * W1), cost 60, total shifts::full_shift::<64, 1>,
        "3c15209b99d2845e225e14e1e9e5e6a4878bc8cea3f9f36b8b535ac683e29d00";
    full_right_shift_8_2 [0, 1, 15, 2, 2] (W2 * W8) -> (W8 * W2), cost 49, total shifts::full_shift::<8, 2>,
        "1f94436109df52b345fa3a89ac2a49edc9d285f21f45ed11d775f7f7f39d3e8f";
    full_right_shift_16_2 [0, 1, 15, 2, 3] (W2 * W16) -> (W16 * W2), cost 60, total shifts::full_shift::<16, 2>,
        "8db0c21619c62d63d4c27bfcf647d709ce37bed05718e93e4515e29ef3730cf4";
    full_right_shift_32_2 [0, 1, 15, 2, 4] (W2 * W32) -> (W32 * W2), cost 66, total shifts::full_shift::<32, 2>,
        "57fb1c03c2eb17f623478734fd6937f9e3ef027c1560038fa60669051789e368";
    full_right_shift_64_2 [0, 1, 15, 2, 5] (W2 * W64) -> (W64 * W2), cost 76, total shifts::full_shift::<64, 2>,
        "7ec2dd65c9e013e3e4ce90fbeb3fb1c78ccc5d2a7d26d8af77f99de84cf72973";
    full_right_shift_8_4 [0, 1, 15, 3, 1] (W4 * W8) -> (W8 * W4), cost 51, total shifts::full_shift::<8, 4>,
        "714698a27684b5baa6b6480ee3b257cbb7cdab7472f371a6270618c0ab12908b";
    full_right_shift_16_4 [0, 1, 15, 3, 2] (W4 * W16) -> (W16 * W4), cost 64, total shifts::full_shift::<16, 4>,
        "5c74b13206317917e070e5fc1c82f4c5c2fbe9f31b812946ba230d8c94d40616";
    full_right_shift_32_4 [0, 1, 15, 3, 3] (W4 * W32) -> (W32 * W4), cost 49, total shifts::full_shift::<32, 4>,
        "8582cdfa74ef466b8127b19788134593998e496900b38f0f3d375818d673451e";
    full_right_shift_64_4 [0, 1, 15, 3, 4] (W4 * W64) -> (W64 * W4), cost 56, total shifts::full_shift::<64, 4>,
        "05464a3335afbb09d046828a922c4da0eceeb10977e46801c93cdd668f22ee63";
    full_right_shift_16_8 [0, 1, 15, 4, 1] (W8 * W16) -> (W16 * W8), cost 55, total shifts::full_shift::<16, 8>,
        "1105818ac948d7bb634707e69dbf1f679058a13d35fac2a64df97262f242b63b";
    full_right_shift_32_8 [0, 1, 15, 4, 2] (W8 * W32) -> (W32 * W8), cost 66, total shifts::full_shift::<32, 8>,
        "d905932ebfca2a38619d807e28ff2e0d3be08a260676d257efa040c305aadc33";
    full_right_shift_64_8 [0, 1, 15, 4, 3] (W8 * W64) -> (W64 * W8), cost 68, total shifts::full_shift::<64, 8>,
        "70172e1a6948bf40120e68fb8b4b23bc355a12002ccc1db647c89b12d10ec506";
    full_right_shift_32_16 [0, 1, 15, 5, 1] (W16 * W32) -> (W32 * W16), cost 48, total shifts::full_shift::<32, 16>,
        "0ae5659c2fa7579478ebd57c4c98aee777015645b284318164fcbd3065fc873c";
    full_right_shift_64_16 [0, 1, 15, 5, 2] (W16 * W64) -> (W64 * W16), cost 73, total shifts::full_shift::<64, 16>,
        "0285257b090d8da128ef64a80c8d16fdc3bf5ce50fcd56fec5f90255d9c8df47";
    full_right_shift_64_32 [0, 1, 15, 6, 1] (W32 * W64) -> (W64 * W32), cost 73, total shifts::full_shift::<64, 32>,
        "356f7dd46ba33f84b06672fde9a2972e80f3ea965ae8bc0bff67aa2f69f10b56";
    leftmost_8_1 [0, 1, 16, 1, 3] W8 -> W1, cost 54, total shifts::leftmost::<8, 1>,
        "2865efd42983cbe3f816373ab8a882f18317194dc1aba38da0304b8c144b1da4";
    leftmost_16_1 [0, 1, 16, 1, 4] W16 -> W1, cost 68, total shifts::leftmost::<16, 1>,
        "5bff4cb5587605d5fd059d7733490d7dd22d278b599e06d3b5db6d79f3c923bd";
    leftmost_32_1 [0, 1, 16, 1, 5] W32 -> W1, cost 53, total shifts::leftmost::<32, 1>,
        "b92e15ec5da07ee8ed397cb9f60a4c5da83862931a907359d27caeb60e60ef8a";
    leftmost_64_1 [0, 1, 16, 1, 6] W64 -> W1, cost 65, total shifts::leftmost::<64, 1>,
        "1b1d4e92384b8b159ba0d806558b5494e3614eede03c946ceaf141f36f01c79b";
    leftmost_8_2 [0, 1, 16, 2, 2] W8 -> W2, cost 71, total shifts::leftmost::<8, 2>,
        "51964cb07405a8d23d2187741a9ed304bcb469d9ac9f5d9255825cfda3da07c0";
    leftmost_16_2 [0, 1, 16, 2, 3] W16 -> W2, cost 58, total shifts::leftmost::<16, 2>,
        "536db486b12227e5b09d6febd2776b1abbc6749996aa783ed7e537446bbf151b";
    leftmost_32_2 [0, 1, 16, 2, 4] W32 -> W2, cost 62, total shifts::leftmost::<32, 2>,
        "b75b31c559123d3d6335985932b8b1b2664ee597afb15fd1a499d007cff2755c";
    leftmost_64_2 [0, 1, 16, 2, 5] W64 -> W2, cost 61, total shifts::leftmost::<64, 2>,
        "839ecfa318705c253d0c52ff27b90464923d8c0e55a82c0d162402397f365378";
    leftmost_8_4 [0, 1, 16, 3, 1] W8 -> W4, cost 65, total shifts::leftmost::<8, 4>,
        "883c94f8a26cdab7bc5cd631e52255a85ef6e070766457f6321e2ccb119d9b2b";
    leftmost_16_4 [0, 1, 16, 3, 2] W16 -> W4, cost 51, total shifts::leftmost::<16, 4>,
        "f2321367496d1a77eea05e95e3b807d3ba5f05136ce0912ae717c83a0261b2e1";
    leftmost_32_4 [0, 1, 16, 3, 3] W32 -> W4, cost 61, total shifts::leftmost::<32, 4>,
        "cb757e471e9d9a40771dd1cf3c1bf5d23c17ed68cdbdb22dada17a73a7b407b2";
    leftmost_64_4 [0, 1, 16, 3, 4] W64 -> W4, cost 80, total shifts::leftmost::<64, 4>,
        "02bd1645d575f04b3cbbaa6d8ca986ef1c8cd0ffe1658903939db764562a2647";
    leftmost_16_8 [0, 1, 16, 4, 1] W16 -> W8, cost 62, total shifts::leftmost::<16, 8>,
        "24148ef30ad43ebec563728322c3ce1179aed7a78216d799888bf18b39570671";
    leftmost_32_8 [0, 1, 16, 4, 2] W32 -> W8, cost 60, total shifts::leftmost::<32, 8>,
        "bfc534b49e06006e19f3b68e0a02391c149f9a34f43ee36b9f1d79a79c9a9e4d";
    leftmost_64_8 [0, 1, 16, 4, 3] W64 -> W8, cost 54, total shifts::leftmost::<64, 8>,
        "3558b31b3b6e8f9a288fdc72f24602be0558191071a54a99fa03a02534f88005";
    leftmost_32_16 [0, 1, 16, 5, 1] W32 -> W16, cost 63, total shifts::leftmost::<32, 16>,
        "adb027b2065673585326c01c3be2faeb386349e29009b6576ee53a855512cc67";
    leftmost_64_16 [0, 1, 16, 5, 2] W64 -> W16, cost 62, total shifts::leftmost::<64, 16>,
        "0debdc1aa043303442e18fe03d8a99d2be6bb8a8691aba19566259e36760f7f9";
    leftmost_64_32 [0, 1, 16, 6, 1] W64 -> W32, cost 77, total shifts::leftmost::<64, 32>,
        "929197a9642861a77bd66258051197be86ff08e628e30f7efcbd2c4dfecf9bdd";
    rightmost_8_1 [0, 1, 17, 1, 3] W8 -> W1, cost 65, total shifts::rightmost::<8, 1>,
        "0876fcd4698591f3319101574ce153fcdfe94f581aac5e75f3cd7446df56f3c7";
    rightmost_16_1 [0, 1, 17, 1, 4] W16 -> W1, cost 70, total shifts::rightmost::<16, 1>,
        "3f3c4346871742265e87f001b46de7d198751b34faa18018de60c8468d9b98a4";
    rightmost_32_1 [0, 1, 17, 1, 5] W32 -> W1, cost 70, total shifts::rightmost::<32, 1>,
        "1c442369fb81f611d328010b864bccb7f35ed477dfa3855574c13564cdbdb860";
    rightmost_64_1 [0, 1, 17, 1, 6] W64 -> W1, cost 61, total shifts::rightmost::<64, 1>,
        "d3b164c5dc66cc7ef9234fede4dc7f0da5cd71c1c1d4cad60fb4ec573e2b8a75";
    rightmost_8_2 [0, 1, 17, 2, 2] W8 -> W2, cost 63, total shifts::rightmost::<8, 2>,
        "b9f7b290afe7f189e32aebf2cc4ddca96bb00764c7be2887dce054d09e38c353";
    rightmost_16_2 [0, 1, 17, 2, 3] W16 -> W2, cost 65, total shifts::rightmost::<16, 2>,
        "c18b9fdd340a267ac16d4f39ee75435652aaca525650b51a458798048e627d51";
    rightmost_32_2 [0, 1, 17, 2, 4] W32 -> W2, cost 74, total shifts::rightmost::<32, 2>,
        "00b8815ad7423dd58cb98be82cad26675c3bf54a0bedbade3464b4fe5a4e8ce6";
    rightmost_64_2 [0, 1, 17, 2, 5] W64 -> W2, cost 65, total shifts::rightmost::<64, 2>,
        "9cd4a98bbdb8a33585c00f47d6adab7af54286fb8ae60f723011fb84c0ee78f9";
    rightmost_8_4 [0, 1, 17, 3, 1] W8 -> W4, cost 56, total shifts::rightmost::<8, 4>,
        "f28e9af5af4c9cca4b43cc6adf9d9d8d169c87c5559f9f3ccac8f2352b629f18";
    rightmost_16_4 [0, 1, 17, 3, 2] W16 -> W4, cost 72, total shifts::rightmost::<16, 4>,
        "c6c53fa71e230cf0585158f470588bac5c518f84f9fc238652f175fb6ea18c11";
    rightmost_32_4 [0, 1, 17, 3, 3] W32 -> W4, cost 57, total shifts::rightmost::<32, 4>,
        "84fa5a54f7729f9d68994beab93ae79b8c4a10d5b7ae9727aa1716e57d033b74";
    rightmost_64_4 [0, 1, 17, 3, 4] W64 -> W4, cost 57, total shifts::rightmost::<64, 4>,
        "e265552a24fbcdec0583d7183e48ebc2ff6d316557bac5915c03cb2335d23295";
    rightmost_16_8 [0, 1, 17, 4, 1] W16 -> W8, cost 69, total shifts::rightmost::<16, 8>,
        "ee769c1cc8a3fdd1838fc9f0490ce70393fd91ba3cbd4abd08649fb9c44311bd";
    rightmost_32_8 [0, 1, 17, 4, 2] W32 -> W8, cost 55, total shifts::rightmost::<32, 8>,
        "7d3805d3c78c4eea91e3d35efdd47eedd421af84d21910329332a0b5487fab63";
    rightmost_64_8 [0, 1, 17, 4, 3] W64 -> W8, cost 49, total shifts::rightmost::<64, 8>,
        "98cd95f95d46641b049e77bf90eea598adf29ee500e6507287548bb1cdaf784d";
    rightmost_32_16 [0, 1, 17, 5, 1] W32 -> W16, cost 56, total shifts::rightmost::<32, 16>,
        "add2c3390d9af7c24a159a37d69d4484d2c24a2cb5b0eb2d3c493d9812acfd74";
    rightmost_64_16 [0, 1, 17, 5, 2] W64 -> W16, cost 63, total shifts::rightmost::<64, 16>,
        "eae43478f9f2f452efac15eee60f8b5253d80a2d32129b4e5ba38300ad9852fd";
    rightmost_64_32 [0, 1, 17, 6, 1] W64 -> W32, cost 64, total shifts::rightmost::<64, 32>,
        "7f2420ae5b0f5a3f6f2e60b61f8a415c088b94b21c1a62a3fdaac749dbdf4c71";
    left_pad_low_1_8 [0, 1, 18, 1, 3] W1 -> W8, cost 48, total shifts::left_pad_low::<1, 8>,
        "f66cd7a42b320f97c19f2d5416cde087253a27912965d55b65712ad809b83cfd";
    left_pad_low_1_16 [0, 1, 18, 1, 4] W1 -> W16, cost 59, total shifts::left_pad_low::<1, 16>,
        "ddd0153ef312f28d642cd94cb36f329775b00da88fccc4cea1bae89bad13be6b";
    left_pad_low_1_32 [0, 1, 18, 1, 5] W1 -> W32, cost 47, total shifts::left_pad_low::<1, 32>,
        "bc9d311435467bc08b1008e547aa7a07e83b15146861a9e9b5413be31b82b6b5";
    left_pad_low_1_64 [0, 1, 18, 1, 6] W1 -> W64, cost 46, total shifts::left_pad_low::<1, 64>,
        "8bc62f9360894e48a4732c95769c8faae9568f9de8e8a200836bd4e50b02cd84";
    left_pad_low_8_16 [0, 1, 18, 4, 1] W8 -> W16, cost 56, total shifts::left_pad_low::<8, 16>,
        "2a516a793f97c45feaebb1cc961a156d8035492879789d6edc9b57e72f11e5b5";
    left_pad_low_8_32 [0, 1, 18, 4, 2] W8 -> W32, cost 75, total shifts::left_pad_low::<8, 32>,
        "1aa2e4d04bd69055123dd6aafe27f5f7f47c3b3090c3a8272973fe2f75165a5d";
    left_pad_low_8_64 [0, 1, 18, 4, 3] W8 -> W64, cost 116, total shifts::left_pad_low::<8, 64>,
        "b652e0aedd0f4f66f6a1cd4bebf875ff7bbb2dd99b065b2db5b5b5905361614d";
    left_pad_low_16_32 [0, 1, 18, 5, 1] W16 -> W32, cost 65, total shifts::left_pad_low::<16, 32>,
        "4ffd6cb3402305821dd89970d722d1c13f1ff7739fd5f34ba16c73653b044718";
    left_pad_low_16_64 [0, 1, 18, 5, 2] W16 -> W64, cost 68, total shifts::left_pad_low::<16, 64>,
        "be3eb85c5f199153fb1c46135c04facfdbc6f1b78c2bb7ae75f155bc3ea08a8b";
    left_pad_low_32_64 [0, 1, 18, 6, 1] W32 -> W64, cost 62, total shifts::left_pad_low::<32, 64>,
        "a33a07b9bcf945f64f072b8b9c914839a585bfa9f3425b147754ab55a8ba6c0f";
    left_pad_high_1_8 [0, 1, 19, 1, 3] W1 -> W8, cost 73, total shifts::left_pad_high::<1, 8>,
        "9a1bad3d8ab900303da202f0f449f0b7e6795c2a7c121718800ac40c87d82729";
    left_pad_high_1_16 [0, 1, 19, 1, 4] W1 -> W16, cost 106, total shifts::left_pad_high::<1, 16>,
        "56fdf54f1fcd19825e7c3b790615c1d3fe82886c747bc4875987f50516945fb3";
    left_pad_high_1_32 [0, 1, 19, 1, 5] W1 -> W32, cost 220, total shifts::left_pad_high::<1, 32>,
        "db33059abe2d432d67f42b1e942756dca6cde63785e5bd430dc8f4aefc31b8df";
    left_pad_high_1_64 [0, 1, 19, 1, 6] W1 -> W64, cost 302, total shifts::left_pad_high::<1, 64>,
        "1d669c1fa5fd3ef66eb4aef6186e3ec136ee758410df3edebb31bf26d4562051";
    left_pad_high_8_16 [0, 1, 19, 4, 1] W8 -> W16, cost 65, total shifts::left_pad_high::<8, 16>,
        "752e29f2fe2becc3f66290fe44e1aeb3784180dd905e19624e195f216c07c57c";
    left_pad_high_8_32 [0, 1, 19, 4, 2] W8 -> W32, cost 105, total shifts::left_pad_high::<8, 32>,
        "bee88f1c8c30634c6e95cacc0e9add49413221fdabbd8d4c0accf1cae2d2a778";
    left_pad_high_8_64 [0, 1, 19, 4, 3] W8 -> W64, cost 113, total shifts::left_pad_high::<8, 64>,
        "392387f6dc04bfc54dd4a28119c81d15d7a5809bbf62fcc27dc55cf82e9e5ee6";
    left_pad_high_16_32 [0, 1, 19, 5, 1] W16 -> W32, cost 71, total shifts::left_pad_high::<16, 32>,
        "0545c4b58f004a21e7f129a4c05189971714caa2d91d1dfd5fad3e6324499428";
    left_pad_high_16_64 [0, 1, 19, 5, 2] W16 -> W64, cost 82, total shifts::left_pad_high::<16, 64>,
        "1c61d03d493bbd05822259d1730a8d7a5f55b0ba2a9391a6c8881eb47504affd";
    left_pad_high_32_64 [0, 1, 19, 6, 1] W32 -> W64, cost 69, total shifts::left_pad_high::<32, 64>,
        "3920cc4b33baf7efa5caf9e78001446706f6e4e8265674057eed871778089e94";
    left_extend_1_8 [0, 1, 20, 1, 3] W1 -> W8, cost 46, total shifts::left_extend::<1, 8>,
        "3bca3397b83c27f36316f8b8b303350afe8ba0078f77f1d42a9b7892b2a4dbee";
    left_extend_1_16 [0, 1, 20, 1, 4] W1 -> W16, cost 50, total shifts::left_extend::<1, 16>,
        "8c87d756d14bd3d9a78690812912b89429c0171a41103a58c6e9f225141a0222";
    left_extend_1_32 [0, 1, 20, 1, 5] W1 -> W32, cost 48, total shifts::left_extend::<1, 32>,
        "c8f154d46d2e7895da1b33c2b315e6d4d4851ddee28aef8b707090616bc7eea0";
    left_extend_1_64 [0, 1, 20, 1, 6] W1 -> W64, cost 49, total shifts::left_extend::<1, 64>,
        "a3404df68cc920754c6e1847207db3845d11c74909d07ca82ad1f1cc67bf3a9b";
    left_extend_8_16 [0, 1, 20, 4, 1] W8 -> W16, cost 58, total shifts::left_extend::<8, 16>,
        "9a57c96af5714896b724de45eb9fe97d73697de62e8dad7871eb58f581a011bb";
    left_extend_8_32 [0, 1, 20, 4, 2] W8 -> W32, cost 86, total shifts::left_extend::<8, 32>,
        "d624bd4040763cb13ccad498f53d38c112f192956826dafec9ac9165792b347a";
    left_extend_8_64 [0, 1, 20, 4, 3] W8 -> W64, cost 98, total shifts::left_extend::<8, 64>,
        "9dc4a2054d5d26342ac590b667f1b01df54fd0cdaa405ef8cbb76fd8f9b00ee5";
    left_extend_16_32 [0, 1, 20, 5, 1] W16 -> W32, cost 72, total shifts::left_extend::<16, 32>,
        "289997fba1fae7ec1c4531c50bbf8671b897139bdd3aad97a37639574a047c80";
    left_extend_16_64 [0, 1, 20, 5, 2] W16 -> W64, cost 69, total shifts::left_extend::<16, 64>,
        "5dff21f6e6124775c578eaf4855c0b0164f7879b1760f9027cb50f7b5acb4918";
    left_extend_32_64 [0, 1, 20, 6, 1] W32 -> W64, cost 69, total shifts::left_extend::<32, 64>,
        "42cbeb01fe7a3a6dd3311db3365f91e5c118c7e41f03aae7b283de6bb9053e6b";
    right_pad_low_1_8 [0, 1, 21, 1, 3] W1 -> W8, cost 48, total shifts::right_pad_low::<1, 8>,
        "9340398bcc8ea83ec840be729dbb8b81207824ee875d158259d6dad20a83930c";
    right_pad_low_1_16 [0, 1, 21, 1, 4] W1 -> W16, cost 60, total shifts::right_pad_low::<1, 16>,
        "052a6499c93ee6bc1ae657f85fd4d4fe677abcee540d134033542e9ab60a63dd";
    right_pad_low_1_32 [0, 1, 21, 1, 5] W1 -> W32, cost 47, total shifts::right_pad_low::<1, 32>,
        "5b70d428960e95cc40d51846f53a4d0a35c9015d1500b6bc849b72835e2bd440";
    right_pad_low_1_64 [0, 1, 21, 1, 6] W1 -> W64, cost 57, total shifts::right_pad_low::<1, 64>,
        "44efeb87ca2ad7fd4b73f16307c7f05902656f35090fb0a4326c648988ae1d39";
    right_pad_low_8_16 [0, 1, 21, 4, 1] W8 -> W16, cost 62, total shifts::right_pad_low::<8, 16>,
        "096b25c3c8415f04d8832743eb2f8456d5f0a644913d3ec59d34f4552501fa20";
    right_pad_low_8_32 [0, 1, 21, 4, 2] W8 -> W32, cost 69, total shifts::right_pad_low::<8, 32>,
        "fc7f5722a62aa22018cc81cd00a9326c7fe9c63abce2bda4c0e66a3f47c67c53";
    right_pad_low_8_64 [0, 1, 21, 4, 3] W8 -> W64, cost 98, total shifts::right_pad_low::<8, 64>,
        "a5bb7d5efca0e48d9d80c5027115b485781051e0ef46e4d608317a1c4261bc46";
    right_pad_low_16_32 [0, 1, 21, 5, 1] W16 -> W32, cost 62, total shifts::right_pad_low::<16, 32>,
        "6f201027cc75980230a070859c3e380236a1cb10e61a01aa1f6d231d15142f25";
    right_pad_low_16_64 [0, 1, 21, 5, 2] W16 -> W64, cost 98, total shifts::right_pad_low::<16, 64>,
        "b86e1f0bfec65598d0a3d1ec960305b96745673e1b16bf327a71680583d71d90";
    right_pad_low_32_64 [0, 1, 21, 6, 1] W32 -> W64, cost 74, total shifts::right_pad_low::<32, 64>,
        "693e28101e04fda43b97e611f0fe98000e14302e5dcd6ed65eee42e34014242f";
    right_pad_high_1_8 [0, 1, 22, 1, 3] W1 -> W8, cost 73, total shifts::right_pad_high::<1, 8>,
        "2844bdfd6aba29df03f93aa6aeb21c064028db05ff77d8d91cfdcdefb190c5bd";
    right_pad_high_1_16 [0, 1, 22, 1, 4] W1 -> W16, cost 114, total shifts::right_pad_high::<1, 16>,
        "288158b1c910877b7eea3dfcf2b2b788922808b6d6fa75f8967719048b141249";
    right_pad_high_1_32 [0, 1, 22, 1, 5] W1 -> W32, cost 220, total shifts::right_pad_high::<1, 32>,
        "ee2ad77f668d3d6a2e68506e4904cf50a08460e1d2b86a81e14e41f8da4cddf2";
    right_pad_high_1_64 [0, 1, 22, 1, 6] W1 -> W64, cost 313, total shifts::right_pad_high::<1, 64>,
        "3d6a7fe69a11642aced6842b89aa1bb8413e399063cc16786af7c033dad58b95";
    right_pad_high_8_16 [0, 1, 22, 4, 1] W8 -> W16, cost 75, total shifts::right_pad_high::<8, 16>,
        "6f2d96c95413ca9aa8cc550f2573e1669956d607692cf1ca6dc76d2f2b4a3ac8";
    right_pad_high_8_32 [0, 1, 22, 4, 2] W8 -> W32, cost 81, total shifts::right_pad_high::<8, 32>,
        "df2c7f929900a44901e6ff65276a951aeb95df250b139714d4195404d77898ed";
    right_pad_high_8_64 [0, 1, 22, 4, 3] W8 -> W64, cost 118, total shifts::right_pad_high::<8, 64>,
        "79c01da3e60b9c6935ce3e1598b17840af82dcb0ddc63aef4a06e7f9ca5d2741";
    right_pad_high_16_32 [0, 1, 22, 5, 1] W16 -> W32, cost 66, total shifts::right_pad_high::<16, 32>,
        "2b6abc38321a7c542fb16974621ced80880db519bb486093426e8ce18e0169b1";
    right_pad_high_16_64 [0, 1, 22, 5, 2] W16 -> W64, cost 81, total shifts::right_pad_high::<16, 64>,
        "ad90d8ffa57450b3b5e9096225349ed8f072e1017293f392ef854e0319abc934";
    right_pad_high_32_64 [0, 1, 22, 6, 1] W32 -> W64, cost 62, total shifts::right_pad_high::<32, 64>,
        "b432e5321ae1714ce19529d85f24ff8987910ebcf015f87f15bbed55f0a0e892";
    right_extend_8_16 [0, 1, 23, 4, 1] W8 -> W16, cost 63, total shifts::right_extend::<8, 16>,
        "8106d58a8066ee6e15e55ca52cb7afd8e3277587bfd7dec0be37d406742a3931";
    right_extend_8_32 [0, 1, 23, 4, 2] W8 -> W32, cost 69, total shifts::right_extend::<8, 32>,
        "dfa4bafa432a5338d374deb6b724b7f6eae55861fe731d43048aa304d1f7f9a2";
    right_extend_8_64 [0, 1, 23, 4, 3] W8 -> W64, cost 141, total shifts::right_extend::<8, 64>,
        "620a37038b6fa127495f0b46496f6435dd2dad7ef0c0fd2cd65f54dc185e997b";
    right_extend_16_32 [0, 1, 23, 5, 1] W16 -> W32, cost 73, total shifts::right_extend::<16, 32>,
        "dbf18d87a7892139a388e9a983c48992ac35a84556ee0defc1dadf0c5f471a26";
    right_extend_16_64 [0, 1, 23, 5, 2] W16 -> W64, cost 70, total shifts::right_extend::<16, 64>,
        "d011acc794e3c4789accd0d5fe4997d334d91f0831a1eb3504b4cb2ddf4797af";
    right_extend_32_64 [0, 1, 23, 6, 1] W32 -> W64, cost 62, total shifts::right_extend::<32, 64>,
        "a5aa5db1e535e7232ad36dafba6d5a200d54eb853b75dc70a594ed64aa6bd9ab";
    left_shift_with_8 [0, 1, 24, 3] (W1 * (W4 * W8)) -> W8, cost 104, total shifts::left_shift_with::<8, 4>,
        "b1ac9c682358c45babf4069556fe6e375b4554de9e10c591c148398447ac180e";
    left_shift_with_16 [0, 1, 24, 4] (W1 * (W4 * W16)) -> W16, cost 72, total shifts::left_shift_with::<16, 4>,
        "e64762b1c5e6144a7181eaaf4dd9d9b3aa43aad955158198ee2090ebd9e4bb0d";
    left_shift_with_32 [0, 1, 24, 5] (W1 * (W8 * W32)) -> W32, cost 87, total shifts::left_shift_with::<32, 8>,
        "6476ba8995f83b5ee1ebc22cb416f558157f2e57699a5caf84291ff3fc1483c1";
    left_shift_with_64 [0, 1, 24, 6] (W1 * (W8 * W64)) -> W64, cost 97, total shifts::left_shift_with::<64, 8>,
        "06b8fe67cfc586322397af024fde2911f7ae87a06abc6c593093409715691c19";
    right_shift_with_8 [0, 1, 25, 3] (W1 * (W4 * W8)) -> W8, cost 71, total shifts::right_shift_with::<8, 4>,
        "141be47e967b2fd7c7126c5adf2dfe47315bbc1053bbe605b38898dbed49f227";
    right_shift_with_16 [0, 1, 25, 4] (W1 * (W4 * W16)) -> W16, cost 83, total shifts::right_shift_with::<16, 4>,
        "14b7768547b3d3f47ee5c2b80d9bdae2aec1f9c6594ed3127b12645adcf59754";
    right_shift_with_32 [0, 1, 25, 5] (W1 * (W8 * W32)) -> W32, cost 78, total shifts::right_shift_with::<32, 8>,
        "327b6e98a6fd340c60cf83aa649933114cb8d84f590e01213a2610012b4607ea";
    right_shift_with_64 [0, 1, 25, 6] (W1 * (W8 * W64)) -> W64, cost 72, total shifts::right_shift_with::<64, 8>,
        "062fa74af3476e59387be08e6949a00543bc84a2b689ea39ad6eed7f756785d4";
    left_shift_8 [0, 1, 26, 3] (W4 * W8) -> W8, cost 72, total shifts::left_shift::<8, 4>,
        "832f636e63446cefba8df3a46efbb36159c18854567768adc9b8db8a07492a58";
    left_shift_16 [0, 1, 26, 4] (W4 * W16) -> W16, cost 109, total shifts::left_shift::<16, 4>,
        "37ac638721ab097a9602ba4dc92e19b5a185b2329f1aa600cb9c15615a0081f8";
    left_shift_32 [0, 1, 26, 5] (W8 * W32) -> W32, cost 79, total shifts::left_shift::<32, 8>,
        "8e3c473b2867f15473b3632dbfdd99775551ef5f9dba475e9cf090758070f0bf";
    left_shift_64 [0, 1, 26, 6] (W8 * W64) -> W64, cost 70, total shifts::left_shift::<64, 8>,
        "5049f404d173299a3aee04cbc2462cb34c8069c1b6db7fed0e388ff6d467a086";
    right_shift_8 [0, 1, 27, 3] (W4 * W8) -> W8, cost 63, total shifts::right_shift::<8, 4>,
        "4b2b1aa2ef732173170d621a38deb261e473c07c558b055a25a86e4e321afc04";
    right_shift_16 [0, 1, 27, 4] (W4 * W16) -> W16, cost 60, total shifts::right_shift::<16, 4>,
        "cd57a3d3ab2d92d4f08655043a8b8bb6738981fae6da0134b4dedace5f008860";
    right_shift_32 [0, 1, 27, 5] (W8 * W32) -> W32, cost 69, total shifts::right_shift::<32, 8>,
        "d6b326b1a32357a332807d3fa1b156c28b1622f738def12681467f349bd3494b";
    right_shift_64 [0, 1, 27, 6] (W8 * W64) -> W64, cost 68, total shifts::right_shift::<64, 8>,
        "b2095f2d47335d5f98c85434a2faf5b0f75cf899012a34bbcd0a14cbedb61107";
    left_rotate_8 [0, 1, 28, 3] (W4 * W8) -> W8, cost 66, total shifts::left_rotate::<8, 4>,
        "1aaec9f3b75d89f82a6498458c4483cb9a78448905f3bb39fc083f14ddccdc9b";
    left_rotate_16 [0, 1, 28, 4] (W4 * W16) -> W16, cost 88, total shifts::left_rotate::<16, 4>,
        "8a12ff6a4bf23715dd3b766b9967c7158bf3ed74b3dce730affcf46616478ecb";
    left_rotate_32 [0, 1, 28, 5] (W8 * W32) -> W32, cost 62, total shifts::left_rotate::<32, 8>,
        "2fcb52172fd49c36217deae0c23714321f69f5f13f6e94b2bdfe4b7488697fd5";
    left_rotate_64 [0, 1, 28, 6] (W8 * W64) -> W64, cost 68, total shifts::left_rotate::<64, 8>,
        "72ccd6c4e5fdf68ad33b6d58fb372be4f1b80eef701f9db7e5ed859b96b36209";
    right_rotate_8 [0, 1, 29, 3] (W4 * W8) -> W8, cost 72, total shifts::right_rotate::<8, 4>,
        "7265a30c2e836e65544aba911b64d18fa69b176545856c77c4f0d76fc3f58351";
    right_rotate_16 [0, 1, 29, 4] (W4 * W16) -> W16, cost 67, total shifts::right_rotate::<16, 4>,
        "482ea7e1214501d93c9ad16fa8b97bf5b384fc2b54789b8cd9e784ccd0eb9d57";
    right_rotate_32 [0, 1, 29, 5] (W8 * W32) -> W32, cost 77, total shifts::right_rotate::<32, 8>,
        "0941b6eeea9af8195b028afc0bd2a534218bf90d1a0e373d747418540b726d73";
    right_rotate_64 [0, 1, 29, 6] (W8 * W64) -> W64, cost 64, total shifts::right_rotate::<64, 8>,
        "444dbbc3dd2a11a5c7b0439fdba99ac74a11b8eeb2db301e243ea89122907152";
};
