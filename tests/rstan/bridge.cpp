// BridgeStan's C interface around model.hpp, a model translated by rstan. That Stan has no JSON
// reader, so the data are in R's dump format.
#include <stan/io/array_var_context.hpp>
#include <stan/io/dump.hpp>
#include <stan/model/log_prob_grad.hpp>

#include <cstring>
#include <fstream>

// The model has a second constructor, for data from R.
namespace rstan { namespace io { using rlist_ref_var_context = stan::io::dump; } }

#include "model.hpp"

using strings = std::vector<std::string>;

struct bridge {
    stan_model model;
    strings constrained, unconstrained;
    std::string joined[2];
};

static std::string join(const strings &names)
{
    std::string text;

    for (const auto &name : names)
        text += (text.empty() ? "" : ",") + name;
    return text;
}

template <typename Work> static int attempt(char **message, Work work)
{
    try {
        work();
        return 0;
    } catch (const std::exception &fault) {
        *message = strdup((std::string(fault.what()) + "\n").c_str());
        return -1;
    }
}

extern "C" {

extern const int bs_major_version = 2;

bridge *bs_model_construct(const char *path, unsigned seed, char **message)
{
    bridge *self = nullptr;

    attempt(message, [&] {
        std::ifstream file(path != nullptr ? path : "");
        stan::io::dump data(file);

        self = new bridge{stan_model(data, seed, nullptr)};
        self->model.constrained_param_names(self->constrained, false, false);
        self->model.unconstrained_param_names(self->unconstrained, false, false);
        self->joined[0] = join(self->constrained);
        self->joined[1] = join(self->unconstrained);
    });
    return self;
}

void bs_model_destruct(bridge *self) { delete self; }
void bs_free_error_msg(char *message) { free(message); }
int bs_set_print_callback(void (*)(const char *, size_t), char **) { return 0; }
int bs_param_num(const bridge *self, bool, bool) { return self->constrained.size(); }
int bs_param_unc_num(const bridge *self) { return self->unconstrained.size(); }
const char *bs_param_names(const bridge *self, bool, bool) { return self->joined[0].c_str(); }
const char *bs_param_unc_names(const bridge *self) { return self->joined[1].c_str(); }

int bs_param_unconstrain(const bridge *self, const double *from, double *to, char **message)
{
    return attempt(message, [&] {
        std::vector<double> values(from, from + self->constrained.size()), point;
        std::vector<std::vector<size_t>> shapes;
        std::vector<int> none;
        strings names;
        size_t count = 0;

        // These list the derived quantities too, after the parameters.
        self->model.get_param_names(names);
        self->model.get_dims(shapes);
        for (size_t taken = 0; taken < values.size(); count++)
            taken += std::accumulate(shapes[count].begin(), shapes[count].end(), size_t{1},
                                     std::multiplies<size_t>());
        names.resize(count);
        shapes.resize(count);
        self->model.transform_inits(stan::io::array_var_context(names, values, shapes), none, point,
                                    nullptr);
        std::copy(point.begin(), point.end(), to);
    });
}

int bs_log_density_gradient(const bridge *self, bool propto, bool jacobian, const double *at,
                            double *value, double *gradient, char **message)
{
    return attempt(message, [&] {
        std::vector<double> point(at, at + self->unconstrained.size()), slope;
        std::vector<int> none;

        if (propto || !jacobian)
            throw std::domain_error("only the whole density, with its Jacobian, is compiled");
        *value = stan::model::log_prob_grad<false, true>(self->model, point, none, slope);
        std::copy(slope.begin(), slope.end(), gradient);
    });
}
}
