//! The rows for arithmetic.

use super::row::*;
use crate::native::arithmetic;

pub(super) static ROWS: &[Row] = rows! {
    one_8 [0, 2, 1, 3] ONE -> W8, cost 46, total arithmetic::one::<8>,
        "3cc5f523d6a6355dc924ee0ac1f5fe2c521275e3aa9f21d31b082db2ac230d9d";
    one_16 [0, 2, 1, 4] ONE -> W16, cost 45, total arithmetic::one::<16>,
        "2e5e3d95e45316888e4f3709ef832b9fd9e15f30719bf55fc2e0e09a3657d882";
    one_32 [0, 2, 1, 5] ONE -> W32, cost 45, total arithmetic::one::<32>,
        "06426b853c1bcb338aedbe1f89a6d9b7a3da038cd00a447118369349669e2976";
    one_64 [0, 2, 1, 6] ONE -> W64, cost 45, total arithmetic::one::<64>,
        "ab1d2cd99678da3c128d39ad9fe6ffa955c16e5ef2c25bb4318315596951f427";
    full_add_8 [0, 2, 2, 3] (W1 * W16) -> (W1 * W8), cost 131, total arithmetic::full_add::<8>,
        "4b9076b8c1ad56c9db6bb3baf593895446ce61c74f797eb8b230d205421c9617";
    full_add_16 [0, 2, 2, 4] (W1 * W32) -> (W1 * W16), cost 106, total arithmetic::full_add::<16>,
        "c503b078dde399c63ac4a232bd2a329b04308c75eaec53a2f889b8df0d033472";
    full_add_32 [0, 2, 2, 5] (W1 * W64) -> (W1 * W32), cost 96, total arithmetic::full_add::<32>,
        "a7afd040fcb0b2f27190781ae53a6cca00e9fe59531115c258ccb69d3be5a213";
    full_add_64 [0, 2, 2, 6] (W1 * W128) -> (W1 * W64), cost 93, total arithmetic::full_add::<64>,
        "80a3ef6cdb84ae7c8dbcf3a1842484c098df6f19427a5a4adfe76cd5ff2836ca";
    add_8 [0, 2, 3, 3] W16 -> (W1 * W8), cost 97, total arithmetic::add::<8>,
        "dfa179adf4550b284873bf30123e0d4e54069b085834ce565815ef7e45784acb";
    add_16 [0, 2, 3, 4] W32 -> (W1 * W16), cost 80, total arithmetic::add::<16>,
        "49425a86e20a676d8b87e3c1a9b8ea6ec75d859c12c51bcb7fa9f96912c349cf";
    add_32 [0, 2, 3, 5] W64 -> (W1 * W32), cost 92, total arithmetic::add::<32>,
        "4668cd55e8d1591953327014ec64c8e7d52b86b53e11c01457eaf2c3d3cebf9f";
    add_64 [0, 2, 3, 6] W128 -> (W1 * W64), cost 105, total arithmetic::add::<64>,
        "be2b7519303a67eea6b482950eda83435e1de8559c394a236222ff5bf089d346";
    full_increment_8 [0, 2, 4, 3] (W1 * W8) -> (W1 * W8), cost 73, total arithmetic::full_increment::<8>,
        "0bea242918f2dd1764777811e4442863935225b0f8b239c23752f9d85392a139";
    full_increment_16 [0, 2, 4, 4] (W1 * W16) -> (W1 * W16), cost 70, total arithmetic::full_increment::<16>,
        "a68eccdb9ead2926c3e45b4bae431cc466d58b8facc95a1b4844b912df5676df";
    full_increment_32 [0, 2, 4, 5] (W1 * W32) -> (W1 * W32), cost 57, total arithmetic::full_increment::<32>,
        "d0eb0e94a5c25713eb944cad4d701c6a968809bc1af903fdb11e6fad0bb31b10";
    full_increment_64 [0, 2, 4, 6] (W1 * W64) -> (W1 * W64), cost 68, total arithmetic::full_increment::<64>,
        "c003d2e9b0a510c2dd783e7d64eb87b33855d32990dfc286266e478da4e74791";
    increment_8 [0, 2, 5, 3] W8 -> (W1 * W8), cost 69, total arithmetic::increment::<8>,
        "5f4e056ef4ed8d68bf911fc5cb69037ebf6c92217343a8905d38c432c183233c";
    increment_16 [0, 2, 5, 4] W16 -> (W1 * W16), cost 56, total arithmetic::increment::<16>,
        "8677494939b27b86cb5a8c7f8172ad55509531c9b0e11e99757e296cc3c7c192";
    increment_32 [0, 2, 5, 5] W32 -> (W1 * W32), cost 73, total arithmetic::increment::<32>,
        "6bdbab7cfc16c503363c2f077e02c335da406175d192fbef50c07fc279b3f40c";
    increment_64 [0, 2, 5, 6] W64 -> (W1 * W64), cost 64, total arithmetic::increment::<64>,
        "20e75e717cb76d4695564f7c20221b7a0143138738f151aa195eb170ec13c049";
    full_subtract_8 [0, 2, 7, 3] (W1 * W16) -> (W1 * W8), cost 106, total arithmetic::full_subtract::<8>,
        "7e3dcfe456ae3c5c87debf047189c27482a4ff4e8cfd1f1730c87d2b7bff73ba";
    full_subtract_16 [0, 2, 7, 4] (W1 * W32) -> (W1 * W16), cost 99, total arithmetic::full_subtract::<16>,
        "40096152b54e74254555a65dccc629df57b979c84700545036fe190a6af3d38a";
    full_subtract_32 [0, 2, 7, 5] (W1 * W64) -> (W1 * W32), cost 92, total arithmetic::full_subtract::<32>,
        "e7930d6435a9680befb49db7d87c2f50afd46d98880ded50e5055fa309e1afca";
    full_subtract_64 [0, 2, 7, 6] (W1 * W128) -> (W1 * W64), cost 109, total arithmetic::full_subtract::<64>,
        "ff281df8c42a3159d9ffa92516ca893e23b0eb938b4cb0b3f134468e9f4ebc46";
    subtract_8 [0, 2, 8, 3] W16 -> (W1 * W8), cost 96, total arithmetic::subtract::<8>,
        "4f2117a0e81059ff0cd64d84886542e575ea8d6ec03108fd0b508b39208cd0ef";
    subtract_16 [0, 2, 8, 4] W32 -> (W1 * W16), cost 93, total arithmetic::subtract::<16>,
        "4e06ec31376222e25e27d0159dc1c0714a44ca6aacf9505caad280e973fb5cab";
    subtract_32 [0, 2, 8, 5] W64 -> (W1 * W32), cost 87, total arithmetic::subtract::<32>,
        "b9c0f36e7522a8d949050d516a05ce203a1f9a9e372fd263de38b0e903134198";
    subtract_64 [0, 2, 8, 6] W128 -> (W1 * W64), cost 125, total arithmetic::subtract::<64>,
        "1cdb5c74add102f50f938ed886f496e5bab2755c3c484e8887903d2f6a57f3aa";
    negate_8 [0, 2, 9, 3] W8 -> (W1 * W8), cost 69, total arithmetic::negate::<8>,
        "e81be0b15c671ab8df1f4869c57f111118cb668354975c6366ecb2b8bb7c15cf";
    negate_16 [0, 2, 9, 4] W16 -> (W1 * W16), cost 69, total arithmetic::negate::<16>,
        "e760ee4029c34f897406ffdea555848662e89c983e6070bd0272ad0fa342efa3";
    negate_32 [0, 2, 9, 5] W32 -> (W1 * W32), cost 56, total arithmetic::negate::<32>,
        "8495b74009ad07c9302a25ae56c3e9733f00c2baa410eac4a58e75db83af1d22";
    negate_64 [0, 2, 9, 6] W64 -> (W1 * W64), cost 56, total arithmetic::negate::<64>,
        "34e89faf345afd5e7b29001452fc5fc2e3783af7f2101643bd76706a6fc3f36a";
    full_decrement_8 [0, 2, 10, 3] (W1 * W8) -> (W1 * W8), cost 68, total arithmetic::full_decrement::<8>,
        "b41afe974eaa1182ac4610521e282781318ce295a3f23f0b876ae269673fb1df";
    full_decrement_16 [0, 2, 10, 4] (W1 * W16) -> (W1 * W16), cost 60, total arithmetic::full_decrement::<16>,
        "fba3c9786ea307f6d85434fda256248243a00bac9a5353b61ed39c6055b693b0";
    full_decrement_32 [0, 2, 10, 5] (W1 * W32) -> (W1 * W32), cost 71, total arithmetic::full_decrement::<32>,
        "623d21d0467922c001c5656861d0ddb860c0c9a86bd4cfdc37a14c1406e3446e";
    full_decrement_64 [0, 2, 10, 6] (W1 * W64) -> (W1 * W64), cost 71, total arithmetic::full_decrement::<64>,
        "148b3ee1f749ea0bfba763bee999a29677456eae9ef53ad878f8b61494f08f00";
    decrement_8 [0, 2, 11, 3] W8 -> (W1 * W8), cost 77, total arithmetic::decrement::<8>,
        "e364f2e5c08ae0118ebe993e8b3c958c2bcc6062a33baab928c04b3ec932f51b";
    decrement_16 [0, 2, 11, 4] W16 -> (W1 * W16), cost 58, total arithmetic::decrement::<16>,
        "35fda38b672c3831d8ca11a4f3a9596222529eb1c15f8c705013977d7dfb5d8b";
    decrement_32 [0, 2, 11, 5] W32 -> (W1 * W32), cost 57, total arithmetic::decrement::<32>,
        "3b2b1939552284f614694ba18dce70cee476ff42dcd089e1a3c0a42bebd108f6";
    decrement_64 [0, 2, 11, 6] W64 -> (W1 * W64), cost 79, total arithmetic::decrement::<64>,
        "7ef7bdd35db685ae9905533735a2c7a7ccbc1708ae636f931b5ce026e5a17fed";
    full_multiply_8 [0, 2, 12, 3] W32 -> W16, cost 95, total arithmetic::full_multiply::<8>,
        "7f46ee7284f39e734275a2509a0b737ed939115f0219a574d469cd30b819efe3";
    full_multiply_16 [0, 2, 12, 4] W64 -> W32, cost 99, total arithmetic::full_multiply::<16>,
        "09baff921e9f14d1208d1dd8264cf1f3b854c9af21f778b2b55a8a426dfe8928";
    full_multiply_32 [0, 2, 12, 5] W128 -> W64, cost 87, total arithmetic::full_multiply::<32>,
        "10c4b8c4c0acd97390f85cb3f5ffe36a292037c190eebab3e98934fe93b2ed90";
    full_multiply_64 [0, 2, 12, 6] W256 -> W128, cost 103, total arithmetic::full_multiply::<64>,
        "2db19dba90ef867b5a3e914b89fda2da637ca80c4267e1981837ee3c6fe3daf5";
    multiply_8 [0, 2, 13, 3] W16 -> W16, cost 79, total arithmetic::multiply::<8>,
        "764cab71db9459a7696d944a50095b1aebdfd9284bdb7496a7b30241ccba3ece";
    multiply_16 [0, 2, 13, 4] W32 -> W32, cost 79, total arithmetic::multiply::<16>,
        "75bd41f2d2b339f069bfdfd802d61e6ca8e3bad6fb6d95b672095b93345f047f";
    multiply_32 [0, 2, 13, 5] W64 -> W64, cost 78, total arithmetic::multiply::<32>,
        "84cbe6ce8703799213877c1bd505c764343369002e502c43d97f3d57772d6c87";
    multiply_64 [0, 2, 13, 6] W128 -> W128, cost 72, total arithmetic::multiply::<64>,
        "92987b801b92f679eb9613688444a1788750a8506e03a9218c21ecc72082dc6a";
    is_zero_8 [0, 2, 14, 3] W8 -> W1, cost 59, total arithmetic::is_zero::<8>,
        "8eff62084407e9afd540f318f66bcf31df1d42a5c161cae35a2948180ca2aa2e";
    is_zero_16 [0, 2, 14, 4] W16 -> W1, cost 52, total arithmetic::is_zero::<16>,
        "1ba7213b588be092b446599c2a60ff5467136a797599610bd7a5f17804e32a2c";
    is_zero_32 [0, 2, 14, 5] W32 -> W1, cost 58, total arithmetic::is_zero::<32>,
        "5ebf146693f0e2d2f9361b476dba34858b832d66facf713bfb32c3bb8db9eebf";
    is_zero_64 [0, 2, 14, 6] W64 -> W1, cost 68, total arithmetic::is_zero::<64>,
        "19ab9ac0cf42668219ba6cb897e487fe3680937fffa8d203511db75dbb10c7e5";
    is_one_8 [0, 2, 15, 3] W8 -> W1, cost 47, total arithmetic::is_one::<8>,
        "f6925491d34b37742cb08dec193ee5125f933cadcc232aedeedb572d1260ffd5";
    is_one_16 [0, 2, 15, 4] W16 -> W1, cost 64, total arithmetic::is_one::<16>,
        "1bd3a253db243fca45533799fe914838c38e3806b12bd7e85ca71207a88462b0";
    is_one_32 [0, 2, 15, 5] W32 -> W1, cost 64, total arithmetic::is_one::<32>,
        "78b1bae099ec9c59cbf4126251c1e96741b350d563bd74d54418ba78ebea25bf";
    is_one_64 [0, 2, 15, 6] W64 -> W1, cost 66, total arithmetic::is_one::<64>,
        "817b95a5395efbecbb8515a55b3ffe1a4d7bac6e23dbca54ad6066662f202b93";
    le_8 [0, 2, 16, 3] W16 -> W1, cost 93, total arithmetic::le::<8>,
        "af29f6168ebdc09efbe0e639cb750b1205788f9021d666efcefe13f12f9671f0";
    le_16 [0, 2, 16, 4] W32 -> W1, cost 83, total arithmetic::le::<16>,
        "016705a7d7dce1afc63eab84203f5f42d6b6bbad75cee38cec5a515b5997489f";
    le_32 [0, 2, 16, 5] W64 -> W1, cost 99, total arithmetic::le::<32>,
        "5351fc5debe5b298ad7057e4a5a76a3b9c658acde7d1bb52e5889ca1e38f5efb";
    le_64 [0, 2, 16, 6] W128 -> W1, cost 79, total arithmetic::le::<64>,
        "ae2de1e0cf730d1dcc96d7ccfe71168a240deaf804615a7ba920dc16fd6ea45f";
    lt_8 [0, 2, 17, 3] W16 -> W1, cost 86, total arithmetic::lt::<8>,
        "dd94413b529c298c1696e9fb08e66767b3f8337ac02e44b068e94014f7c41f2a";
    lt_16 [0, 2, 17, 4] W32 -> W1, cost 83, total arithmetic::lt::<16>,
        "04aca87e3e17f805a21cf2917aee9957b950b2db5d7ae5c826d4ac2ec97b5a52";
    lt_32 [0, 2, 17, 5] W64 -> W1, cost 89, total arithmetic::lt::<32>,
        "23a0a5c197747e3a9579e90e0f22f84a29bfb5f07b84b59b26688a0cd59dfebd";
    lt_64 [0, 2, 17, 6] W128 -> W1, cost 71, total arithmetic::lt::<64>,
        "d299901c7b5b3a59ffc8dd09545a323824b779a99b2d1a2f87452d9e4befaf30";
    min_8 [0, 2, 18, 3] W16 -> W8, cost 78, total arithmetic::min::<8>,
        "81d21e1281423881802c0e0c7d22bd34d26bd12a4c4f1b7068e7e183820848e9";
    min_16 [0, 2, 18, 4] W32 -> W16, cost 83, total arithmetic::min::<16>,
        "5fd0051edb3719a645b272a02108efbb3d9bc0f60621bf5a5babe116d555d578";
    min_32 [0, 2, 18, 5] W64 -> W32, cost 96, total arithmetic::min::<32>,
        "d80782a2b5d86ab6b9c9c3fb778a3473f600b185fe1925ee9fc2e8777ed26601";
    min_64 [0, 2, 18, 6] W128 -> W64, cost 82, total arithmetic::min::<64>,
        "c5c09d501338e9a512cf8976ca4b32b92480bef6aeb29d36d590d35bf9f9ece1";
    max_8 [0, 2, 19, 3] W16 -> W8, cost 79, total arithmetic::max::<8>,
        "b4bf93234022e860fe76c0b5360e8b36ff81ee6705b593acdf655ac6e6d7aeba";
    max_16 [0, 2, 19, 4] W32 -> W16, cost 80, total arithmetic::max::<16>,
        "aa5523746cabfaf5668e9e0737e56b06062251d7e80ab9b9106d8f172dc84dd6";
    max_32 [0, 2, 19, 5] W64 -> W32, cost 70, total arithmetic::max::<32>,
        "6922965d144345c913ecb30b5ed47e88dae35c1221f26aa92dd5a5f615dbdb53";
    max_64 [0, 2, 19, 6] W128 -> W64, cost 75, total arithmetic::max::<64>,
        "8a9be907b6a4c30abcc0f22d013074c2d56bb081f2621857d538cc97131e4409";
    median_8 [0, 2, 20, 3] (W8 * W16) -> W8, cost 77, total arithmetic::median::<8>,
        "c3b4e0898a21bde94daed37a20adf90c8be5691a03b6a1e556385d42eb19022b";
    median_16 [0, 2, 20, 4] (W16 * W32) -> W16, cost 80, total arithmetic::median::<16>,
        "17e2e87f0760f4fb3c9fd0bed000d73973ab60f5e6c2c1fab17f9b23ee6aca48";
    median_32 [0, 2, 20, 5] (W32 * W64) -> W32, cost 77, total arithmetic::median::<32>,
        "1160ae8ea8d30f9a2233c48e731240f84493b828b55793e2f4042a1982ac26a5";
    median_64 [0, 2, 20, 6] (W64 * W128) -> W64, cost 89, total arithmetic::median::<64>,
        "c87373649e7e4050bb73337e08eb5de45228ab86ad4e1f4191e5202aa6afa0c5";
    div_mod_128_64 [0, 2, 21, 6] (W128 * W64) -> W128, cost 169, total arithmetic::div_mod_128_64,
        "9a9443a2b541e29f272ffd567d1bf742d68ccbe9538a87291b0ca6381563ac2c";
    div_mod_8 [0, 2, 22, 3] W16 -> W16, cost 91, total arithmetic::div_mod::<8>,
        "d300244e480dd9741213e4cb0eba836d3059e778b8122f7890032673739c6a2c";
    div_mod_16 [0, 2, 22, 4] W32 -> W32, cost 92, total arithmetic::div_mod::<16>,
        "39bcb5c01dc1805c4919895cb59e8f3b41446717f7ff48fdc937dd038024a08a";
    div_mod_32 [0, 2, 22, 5] W64 -> W64, cost 90, total arithmetic::div_mod::<32>,
        "fb1202f4e8663a87f568992a185024c70b4f079fbe9530010f6db284218af6cd";
    div_mod_64 [0, 2, 22, 6] W128 -> W128, cost 82, total arithmetic::div_mod::<64>,
        "6764df5e2aa030326ee544c6e53ff38ef0b28517915eec65c72ea57a129828eb";
    divide_8 [0, 2, 23, 3] W16 -> W8, cost 85, total arithmetic::divide::<8>,
        "40cd1dacea24669b6a589b61475474af31d14f8d4687708452d3df3730253126";
    divide_16 [0, 2, 23, 4] W32 -> W16, cost 85, total arithmetic::divide::<16>,
        "52abfef179754c90f9a4260f323a8ca4951592902b8ecbd64ba42656fac05968";
    divide_32 [0, 2, 23, 5] W64 -> W32, cost 82, total arithmetic::divide::<32>,
        "4a8ae53544e147ed022504237934cc254479bcf93de1e1974ddab3bb516e606c";
    divide_64 [0, 2, 23, 6] W128 -> W64, cost 81, total arithmetic::divide::<64>,
        "d7025d05adfae66b4710d0ff1e87e82815573e9cb631b4c7d13d2f1be4dd26d2";
    modulo_8 [0, 2, 24, 3] W16 -> W8, cost 85, total arithmetic::modulo::<8>,
        "2c758a7c0f59e800e94f3dc5a001bf8ed9435f75a2d96930c57eaab0cd80af5c";
    modulo_16 [0, 2, 24, 4] W32 -> W16, cost 85, total arithmetic::modulo::<16>,
        "b6b87cfab67e5519f1c998da479437bb79e674f715e9a2e538eec5ec18e18ea5";
    modulo_32 [0, 2, 24, 5] W64 -> W32, cost 81, total arithmetic::modulo::<32>,
        "8d486e831654f38a32da35eb7bb655a6ed694dbfa058957d9f5cbfcc5792c65b";
    modulo_64 [0, 2, 24, 6] W128 -> W64, cost 71, total arithmetic::modulo::<64>,
        "14df20d93dfdefe2559bac50ed38193bd78bd63f929d86fb4f29a7c5af3242ad";
    divides_8 [0, 2, 25, 3] W16 -> W1, cost 73, total arithmetic::divides::<8>,
        "a236bc3e5cf4d256408ba38c1eaee7369a9c402f74bcd1c802f9094fbf36803d";
    divides_16 [0, 2, 25, 4] W32 -> W1, cost 84, total arithmetic::divides::<16>,
        "10bb18180eab5baddc165d0337c4ada088e157b1aa6783342a4520a324dd9d2b";
    divides_32 [0, 2, 25, 5] W64 -> W1, cost 80, total arithmetic::divides::<32>,
        "f5e8e78c82769a48c9103e44ddb47f841d7693b0419e5e7da4e68b78b237a572";
    divides_64 [0, 2, 25, 6] W128 -> W1, cost 67, total arithmetic::divides::<64>,
        "9ebd55fae418885eea04c3cdfff531b7d714d0594fa7da87eb6555d36b953db2";
};
